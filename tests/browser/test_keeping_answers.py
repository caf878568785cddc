"""Faults of the field: double taps, lost networks, expired sign-ins, second tabs, wrong clocks."""

import time

from playwright.sync_api import expect

from tests.browser.driver import Runner
from tests.support.server import wait_for
from tests.support.studies import lose_events, query

EVENTS = "**/events"
OTHER_INTERVIEWER = """
    from django.contrib.auth.models import User
    from elicitation.fieldwork.actions.starting import start_interview
    from elicitation.studies.models import Study

    user = User.objects.create_superuser("{name}", password="a long pass phrase")
    print(start_interview(study=Study.objects.get(slug="{slug}"), mode="guided", by=user).pk)
"""


def cut_off(page):
    """Answers cannot be sent, though pages still load."""
    page.route(EVENTS, lambda route: route.abort())


def choices(interview):
    return [event["choice"] for event in interview.events() if event["choice"]]


def problem(runner, name):
    expect(runner.page.locator(f"[data-problem='{name}']")).to_be_visible()


def test_a_double_tap_answers_neither_the_next_offer_nor_the_next_screen(begin):
    runner, interview = begin("torrance", hurried=False)
    # Timed inside the page, where a slow machine cannot stretch the gap between the two.
    twice = """async (button) => {
      const { x, y, width, height } = button.getBoundingClientRect();
      const drawn = new Promise((done) => new MutationObserver(done).observe(
        document.querySelector("main"), { subtree: true, childList: true }));
      button.click();
      button.click();
      await drawn;
      await new Promise((done) => setTimeout(done, 200));
      const under = document.elementFromPoint(x + width / 2, y + height / 4);
      under.click();
      return [under.dataset.action, under.ariaDisabled];
    }"""
    assert runner.control("accept").evaluate(twice) == ["accept", "true"]
    assert runner.offer == ("better", 0)
    assert runner.control("same").evaluate(twice) == ["confirm", "true"]
    assert runner.screen == "closing"
    runner.sent()
    assert choices(interview) == ["accept", "same"]


def test_a_reload_returns_to_the_same_offer_and_a_lost_reply_stores_nothing_twice(begin):
    runner, interview = begin("gambles")

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    runner.page.route(EVENTS, lose_the_reply)
    runner.press("accept", "refuse", "pause")
    expect(runner.page.locator(".delivery")).to_have_text("1 answer not sent yet")
    runner.press("resume", "accept")
    assert len(runner.on_device()) == 5
    runner.page.reload()
    assert runner.offer == ("better", 20)
    runner.page.unroute_all(behavior="wait")
    runner.sent()
    assert choices(interview) == ["accept", "refuse", "accept"]
    assert runner.on_device() == []


def test_a_second_tab_is_told_and_its_branch_is_kept_aside(begin):
    first, interview = begin("gambles")
    second = Runner(first.page.context.new_page(), interview.url)
    first.press("accept", "refuse")
    first.sent()
    cut_off(second.page)
    second.press("refuse", "refuse", "same")
    second.page.unroute(EVENTS)
    second.page.evaluate("dispatchEvent(new Event('online'))")
    problem(second, "overtaken")
    assert second.offer == ("better", 90)
    aside = "SELECT sent FROM interviews_branchevent WHERE interview_id = %s ORDER BY id"
    kept = query(interview.server, aside, interview.id)
    assert [row["sent"]["choice"] for row in kept] == ["refuse", "refuse", "same"]
    second.press("same")
    second.sent()
    assert choices(interview) == ["accept", "refuse", "same"]
    assert second.on_device() == []


def test_unsent_work_outlives_a_sign_in_and_stays_with_its_own_interviewer(begin, server):
    runner, mine = begin("gambles")
    page = runner.page
    name = f"interviewer-{mine.id[:8]}"
    theirs = server.python(OTHER_INTERVIEWER.format(name=name, slug=mine.slug)).strip()
    cut_off(page)
    runner.press("accept", "same")
    page.goto("about:blank")
    page.context.clear_cookies()
    page.unroute(EVENTS)
    sent_to = []
    page.on("request", lambda request: sent_to.append(request.url))

    def sign_in():
        page.get_by_role("link", name="Sign in").click()
        page.locator("[name=username]").fill(name)
        page.locator("[name=password]").fill("a long pass phrase")
        page.get_by_role("button", name="Sign in").click()

    runner.open(f"{server.url}/interview/#{theirs}")
    sign_in()
    assert runner.offer == ("better", 100)
    page.context.clear_cookies()
    runner.press("same")
    problem(runner, "signed-out")
    runner.press("accept")
    sign_in()
    assert (runner.step, runner.offer) == (1, ("better", 10))
    runner.sent()
    assert not [url for url in sent_to if mine.id in url]
    assert [record["interview"] for record in runner.on_device()] == [mine.id] * 2

    begin("levels", page)
    wait_for(lambda: runner.on_device() == [], 10)
    assert choices(mine) == ["accept", "same"]


def test_a_stale_csrf_token_is_renewed(begin):
    runner, interview = begin("gambles")
    runner.page.context.clear_cookies(
        name=next(c["name"] for c in runner.page.context.cookies() if "csrf" in c["name"])
    )
    runner.press("same")
    runner.sent()
    assert choices(interview) == ["same"]


def test_a_server_restored_from_a_backup_is_sent_what_it_lost(begin):
    runner, interview = begin("gambles")
    runner.press("accept", "refuse")
    runner.sent()
    lose_events(interview.server, interview.id)
    runner.press("same")
    runner.sent()
    assert choices(interview) == ["accept", "refuse", "same"]


def test_a_device_that_cannot_store_says_so_and_still_sends(begin, tablet):
    tablet.add_init_script(
        "delete Crypto.prototype.randomUUID; delete Crypto.prototype.subtle;"
        "indexedDB.open = () => { throw new DOMException('No', 'SecurityError') }"
    )
    runner, interview = begin("gambles")
    problem(runner, "no-storage")
    runner.finish()
    assert choices(interview) == ["same"] * 3


def test_time_leaves_out_pauses_hidden_tabs_and_the_wall_clock(begin, tablet):
    tablet.add_init_script("""
      const now = performance.now.bind(performance);
      window.minutes = 0;
      performance.now = () => now() + minutes * 60_000;
      Date.now = () => 0;
      window.hide = (value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      };
    """)
    started = time.monotonic()
    runner, interview = begin("gambles")
    tablet.evaluate("minutes += 10")
    runner.press("accept", "pause")
    tablet.evaluate("minutes += 60")
    runner.press("resume")
    tablet.evaluate("hide(true); minutes += 60; hide(false); minutes += 10")
    runner.press("refuse")
    tablet.reload()
    runner.press("same")
    runner.sent()
    spent = interview.valuations()[0]["elapsed_ms"] - 20 * 60_000
    assert 0 < spent < 1000 * (time.monotonic() - started)
