from playwright.sync_api import expect


def doubt(runner):
    runner.ready()
    notice = runner.page.locator("[data-doubt]")
    return notice.get_attribute("data-doubt") if notice.count() else None


def test_a_level_above_level_1_is_noticed_and_can_be_redone(begin):
    runner, interview = begin("levels")
    assert "Put the best at 100" in runner.text(runner.page.locator(".script"))
    runner.place({"1": 70, "2": 100, "3": 0})
    runner.press("confirm")
    assert (runner.step, doubt(runner)) == (1, "above-level-1")
    runner.press("redo")
    runner.place({"1": 100, "2": 100, "3": 0})
    runner.press("confirm")
    assert (runner.step, doubt(runner)) == (1, None)
    runner.sent()
    assert {row["level"]: row["value"] for row in interview.valuations()} == {1: 100, 2: 100, 3: 0}


def test_a_state_below_the_pits_is_noticed_whichever_came_first(begin):
    runner, interview = begin("gambles")
    expect(runner.page.locator(".script-words")).to_have_text("Our own words.")
    runner.search(better=10)
    runner.search(better=90)
    assert doubt(runner) == "pits-above"
    runner.press("redo-earlier")
    assert runner.state == "22"
    runner.press("same")
    assert (runner.state, doubt(runner)) == ("23", None)
    runner.search(better=10)
    assert doubt(runner) == "below-pits"
    runner.press("keep")
    runner.page.reload()
    assert (runner.screen, doubt(runner)) == ("closing", None)
    runner.sent()
    assert [row["value"] for row in interview.valuations()] == [1, 0.9, 0.1]


def test_preferring_a_state_to_full_health_is_asked_again_and_never_blocks(begin):
    runner, interview = begin("gambles")
    runner.press("refuse")
    expect(runner.page.locator(".note")).to_contain_text("We ask once more")
    runner.press("refuse")
    assert doubt(runner) == "above-full-health"
    runner.finish()
    assert interview.valuations()[0]["flags"] == "above-full-health"
