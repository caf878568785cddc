from playwright.sync_api import expect

from tests.browser.driver import Runner
from tests.support.studies import start_interview


def test_an_interview_by_touch_is_stored_exactly_though_the_network_drops_halfway(
    server, tablet, open_page
):
    interview, page, office = start_interview(server, "short"), tablet, open_page()
    server.sign_in(page)
    server.sign_in(office)
    office.goto(f"{server.url}/studies/{interview.slug}/")
    runner = Runner(page, interview.url)
    runner.press("agree", "confirm")
    for middle in (60, 35):
        runner.drag("1", runner.drawn(100))
        runner.expect_reading("1", 100)
        runner.place({"2": middle, "3": 0})
        runner.press("confirm")
    runner.press("confirm")
    runner.place({"22": 55, "31": 20, "dead": 20, "33": 0})
    runner.press("confirm", "confirm")
    runner.search(better=90)
    runner.press("confirm")
    runner.sent()
    before = len(interview.events())

    page.context.set_offline(True)
    gambles = {"22": {"better": 75}, "33": {"worse": 35}}
    while runner.screen == "gamble":
        runner.search(**gambles[runner.state])
    runner.press("confirm")
    trade_offs = {"31": {"better": 35}, "13": {"better": 14}, "33": {"worse": 35}}
    while runner.screen == "trade-off":
        retested = runner.state
        runner.search(**trade_offs[retested])
    runner.press("confirm")
    waiting = len(runner.on_device())
    # Two gambles, three trade-offs and a retest, however many taps they took.
    expect(page.locator(".delivery")).to_have_text("6 answers not sent yet")
    expect(page.locator("main")).to_contain_text("saved on this device")
    assert len(interview.events()) == before
    expect(office.locator("#valuations")).to_have_text("12", timeout=60_000)
    expect(office.locator("#complete")).to_have_text("0")

    page.context.set_offline(False)
    expect(page.locator("main")).to_contain_text("Everything has been sent")
    assert len(interview.events()) == before + waiting
    assert runner.on_device() == []
    rows = interview.valuations()
    stored = {
        (row["method"], row["state"] or (row["attribute"], row["level"]), row["occasion"]): round(
            row["value"], 9
        )
        for row in rows
    }
    # Torrance's worse-than-dead value is α·t/(t − T), with α = 5/65.
    traded = {"31": 0.5, "13": round(12.5 / 70, 9), "33": round(-1 / 13, 9)}
    levels = {(1, 1): 100, (1, 2): 60, (1, 3): 0, (2, 1): 100, (2, 2): 35, (2, 3): 0}
    states = {"11": 100, "22": 55, "31": 20, "dead": 20, "33": 0}
    assert stored == {
        **{("vas", card, "first"): reading for card, reading in (levels | states).items()},
        ("sg", "21", "practice"): 0.9,
        ("sg", "22", "first"): 0.75,
        ("sg", "33", "first"): -0.35,
        **{("tto", state, "first"): value for state, value in traded.items()},
        ("tto", retested, "retest"): traded[retested],
    }
    assert {row["form"] for row in rows if row["value"] < 0} == {"sg", "torrance"}
    expect(office.locator("#complete")).to_have_text("1", timeout=60_000)
    expect(office.locator("#valuations")).to_have_text("18")


def test_a_respondents_link_needs_no_sign_in_and_shows_nothing_for_interviewers(begin):
    runner, interview = begin("gambles", mode="self")
    runner.press("refuse", "refuse")
    assert runner.page.locator(".prompter").count() == 0
    runner.finish()
    assert runner.control("exit").count() == 0
    assert [row["value"] for row in interview.valuations()] == [1, 1, 1]


def test_declining_consent_asks_once_more_and_then_ends(begin):
    runner, interview = begin("pages")
    spot = runner.centre(runner.control("decline"))
    for _ in range(2):
        runner.tap_at(*spot)
        runner.ready()
    assert runner.control("agree").is_visible()
    runner.press("decline", "leave")
    runner.sent()
    assert runner.screen == "end"
    assert [(event["type"], event["answer"]) for event in interview.events()] == [("answer", False)]


def test_the_keyboard_alone_works_every_kind_of_task(begin, open_page):
    runner, interview = begin("ranking", open_page())
    keys = runner.page.keyboard

    def reach(locator):
        runner.ready()
        for _ in range(40):
            if locator.evaluate("element => element === document.activeElement"):
                return
            keys.press("Tab")
        raise AssertionError(f"Tab never reaches {locator}")

    def use(action):
        reach(runner.control(action))
        keys.press("Enter")

    # A new card enters at the bottom, and each press takes it up by half a place.
    for card, presses in {"11": 1, "22": 1, "31": 2, "33": 1, "dead": 3}.items():
        reach(runner.card(card))
        for _ in range(presses):
            keys.press("ArrowUp")
    use("confirm")
    for action in ("refuse", "same", "confirm"):
        use(action)
    runner.sent()
    assert {(row["method"], row["state"]): row["value"] for row in interview.valuations()} == {
        ("rank", "11"): 1,
        ("rank", "22"): 2,
        ("rank", "31"): 2,
        ("rank", "dead"): 3,
        ("rank", "33"): 4,
        ("sg", "33"): -0.9,
    }

    runner, interview = begin("levels", runner.page)
    for card, presses in {"1": "End", "2": "PageDown PageDown ArrowUp", "3": "Home"}.items():
        reach(runner.card(card))
        for key in presses.split():
            keys.press(key)
    use("confirm")
    runner.sent()
    assert {row["level"]: row["value"] for row in interview.valuations()} == {1: 100, 2: 81, 3: 0}
