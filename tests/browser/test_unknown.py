"""What a page does with an interview that is newer than its scripts."""

from playwright.sync_api import expect

from tests.browser.tablet import PLAIN_HTTP, Home, make_surveys


def test_anything_unknown_is_said_plainly_and_loses_no_answer(begin, check_accessible):
    runner, interview = begin("gambles", mode="self")
    page = runner.page
    page.route("**/events", lambda route: route.abort())
    runner.press("accept")
    offer = runner.offer

    def kind(briefing):
        briefing["plan"]["steps"][-1]["kind"] = "juggling"

    def event(briefing):
        briefing["plan"]["steps"][0] |= {"kind": "instructions", "title": "", "text": ""}

    for change, said in (
        (kind, 'Unknown kind of step: "juggling"'),
        (event, 'Unknown event in a step of kind instructions: "choose"'),
    ):

        def alter(route, _request, change=change):
            briefing = route.fetch().json()
            change(briefing)
            route.fulfill(json=briefing)

        page.route(f"**/interviews/{interview.id}", alter, times=1)
        # A closing page's last request would get past the route.
        page.evaluate("() => { window.fetch = () => Promise.reject(); }")
        page.reload()
        assert runner.screen == "unknown"
        expect(page.locator("main")).to_contain_text(said)
        assert len(runner.on_device()) == 1
    check_accessible(page)

    page.unroute("**/events")
    runner.sent()
    assert [event["choice"] for event in interview.events()] == ["accept"]
    with page.expect_navigation():
        runner.tap(runner.control("retry"))
    assert runner.offer == offer


def test_a_tablet_still_lists_and_sends_an_interview_that_it_cannot_follow(server, tablet):
    (survey,) = make_surveys(server, 1)
    tablet.context.add_init_script(PLAIN_HTTP)
    home = Home(tablet).sign_in(survey).expect()
    tablet.route("**/api/**", lambda route: route.abort())
    home.screen_in(30, 2).press("same")
    tablet.route("**/gamble/index.js", lambda route: route.abort())
    tablet.reload()
    assert home.runner.screen == "unknown"
    home.press("exit")
    home.expect("offline", unsent=1)
    expect(tablet.locator("[data-action=carry-on]").first).to_be_visible()
    tablet.unroute("**/api/**")
    home.press("sync")
    home.expect()
    assert len(survey.rows("interviews_valuation", "value")) == 1
