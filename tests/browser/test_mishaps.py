"""Ordinary mishaps on a device: its storage fails for a moment, or its server is restored."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.driver import UNRELIABLE_STORAGE
from tests.browser.tablet import PLAIN_HTTP, Home, make_surveys
from tests.support.fieldwork import MALE
from tests.support.server import wait_for
from tests.support.studies import lose_interviews, query


@pytest.fixture(scope="module")
def surveys(server):
    return make_surveys(server, 8)


@pytest.fixture
def survey(surveys):
    return surveys.pop()


@pytest.fixture
def home(tablet, survey):
    tablet.context.add_init_script(PLAIN_HTTP + UNRELIABLE_STORAGE)
    return Home(tablet).sign_in(survey).expect()


def cut_off(page):
    """Pages still load, and the browser gets no sign when the network comes back."""
    page.route("**/api/**", lambda route: route.abort())


def says(page, text):
    expect(page.get_by_text(text)).to_be_visible(timeout=20_000)


def values(survey):
    return survey.rows("interviews_valuation", "value")


def test_saving_resumes_by_itself_and_nothing_in_memory_is_left_behind(home, survey):
    page, runner = home.page, home.runner
    cut_off(page)
    home.screen_in(30, MALE)
    with runner.storage_failing():
        runner.press("accept")
        expect(page.locator(".delivery")).to_have_text("Not saved yet")
        home.finish()
        home.record("Refused", case="008")
        home.expect("no-storage", unsent=2)
        says(page, "Some work is not saved yet")
        page.get_by_role("link", name="Studies and account").click()
        expect(page.locator("[data-unsaved]")).to_be_focused()
        home.screen_in(50, MALE, code="2468").press("accept")
    expect(page.locator("[data-problem]")).to_have_count(0)
    offer = runner.offer
    assert page.evaluate("[...durabilities]") == ["strict"]

    page.reload()
    assert runner.offer == offer
    runner.search(better=90)
    runner.go_to("hand-back")
    page.get_by_label("Interviewer’s code").fill("2468")
    home.press("take-back")
    expect(page.locator("[name=code]")).to_have_count(0)
    home.finish()
    home.expect("offline", unsent=3)
    page.unroute("**/api/**")
    home.press("sync")
    home.expect()
    assert values(survey) == [(0.9,), (0.9,)]
    assert survey.rows("fieldwork_attempt", "disposition") == [("refused",)]


def test_the_way_back_to_the_study_waits_until_the_answers_are_saved(begin, tablet):
    tablet.add_init_script(UNRELIABLE_STORAGE)
    runner, interview = begin("gambles")
    cut_off(tablet)
    with runner.storage_failing():
        runner.press("same", "pause", "exit")
        says(tablet, "1 answer has not been sent yet. Keep this page open")
        assert runner.screen == "paused"
    says(tablet, "1 answer is saved on this device")
    assert len(runner.on_device()) == 2
    # The staff page that it leads to sends them.
    tablet.unroute("**/api/**")
    tablet.route(
        "**/events", lambda route: route.abort() if "#" in tablet.url else route.fallback()
    )
    runner.control("exit").click()
    wait_for(interview.valuations, 20)


def test_storage_that_never_answers_loses_no_tap(begin, tablet):
    runner, interview = begin("gambles")
    cut_off(tablet)
    tablet.evaluate("""() => {
      const [transaction, open] = [IDBDatabase.prototype.transaction, indexedDB.open];
      IDBDatabase.prototype.transaction = () => ({ objectStore: () => ({ put() {} }) });
      indexedDB.open = () => ({});
      window.wake = () => {
        IDBDatabase.prototype.transaction = transaction;
        indexedDB.open = open;
      };
    }""")
    runner.press("same", "same")
    expect(tablet.locator(".delivery")).to_have_text("Not saved yet")
    tablet.evaluate("wake()")
    expect(tablet.locator("[data-problem]")).to_have_count(0, timeout=20_000)
    assert (len(runner.on_device()), interview.events()) == (2, [])


def test_an_interviews_last_screen_speaks_for_the_whole_tablet(home, survey):
    page = home.page
    cut_off(page)
    home.screen_in(30, MALE)
    home.finish()
    earlier = home.runner.on_device()[0]["interview"]
    runner = home.start()
    page.unroute("**/api/**")
    page.route(f"**/{earlier}/**", lambda route: route.fulfill(status=503))
    runner.press("agree")
    runner.answer("50")
    runner.answer(MALE)
    runner.finish()
    says(page, "This interview has been sent. 1 other interview or outcome")
    page.unroute(f"**/{earlier}/**")
    page.evaluate("dispatchEvent(new Event('online'))")
    says(page, "Everything has been sent")
    assert survey.interviews() == [("complete",), ("complete",)]


def test_a_press_on_the_home_screen_outlasts_a_redraw(home):
    page = home.page
    home.runner.control("start").first.hover()
    expect(page.locator("#runner[data-guarded]")).to_have_count(0)
    page.mouse.down()
    with page.expect_response("**/kit"):
        page.evaluate("dispatchEvent(new Event('online'))")
    page.mouse.up()
    expect(home.runner.control("submit")).to_be_visible()


def test_what_is_typed_or_ticked_outlasts_a_pause_and_a_reload(begin):
    runner, _ = begin("questions")
    page = runner.page
    page.get_by_role("textbox").fill("70,5")
    runner.press("pause", "resume")
    expect(page.get_by_role("textbox")).to_have_value("70,5")
    runner.press("confirm")
    expect(page.get_by_role("radio", checked=True)).to_have_count(0)
    page.get_by_label("A house").check()
    runner.press("pause")
    page.reload()
    runner.press("resume")
    expect(page.get_by_label("A house")).to_be_checked()


def test_a_withdrawal_whose_reply_is_lost_is_not_said_to_have_failed(begin):
    runner, interview = begin("gambles", mode="self")

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    runner.press("same", "pause", "withdraw")
    runner.sent()
    runner.page.route("**/withdrawal", lose_the_reply)
    runner.press("erase")
    says(runner.page, "cannot yet tell whether")
    expect(runner.control("back")).to_be_disabled()
    assert interview.events() == []
    runner.page.unroute("**/withdrawal")
    expect(runner.page.get_by_role("heading", name="have been erased")).to_be_visible()


def test_a_withdrawal_that_never_arrived_is_carried_through_after_its_page_has_closed(begin):
    runner, interview = begin("gambles", mode="self")
    runner.finish()
    runner.page.route("**/withdrawal", lambda route: route.abort())
    runner.press("withdraw", "erase")
    says(runner.page, "cannot yet tell whether")
    runner.page.reload()
    says(runner.page, "cannot yet tell whether")
    runner.page.goto("about:blank")
    runner.page.unroute("**/withdrawal")
    assert interview.events()
    runner.page.goto(f"{interview.server.url}/join/")
    wait_for(lambda: not interview.events(), 20)


def test_two_tabs_that_cannot_see_each_others_work_both_keep_theirs(home, survey):
    other = Home(home.page.context.new_page())
    other.page.goto(home.page.url)
    other.expect()
    home.page.context.route("**/api/**", lambda route: route.abort())
    with home.runner.storage_failing():
        home.screen_in(30, MALE, case="007")
        home.finish()
        other.screen_in(50, MALE, language="Français")
        other.finish()
    expect(home.page.locator("[data-sync=no-storage]")).to_have_count(0)
    home.page.context.unroute("**/api/**")
    other.press("sync")
    other.expect()
    assert survey.interviews("status, language") == [("complete", "en"), ("complete", "fr")]
    expect(other.case("007")).to_contain_text("Complete")


def test_an_interviewer_whose_account_was_lost_gets_their_work_back_under_their_name(home, survey):
    home.screen_in(30, MALE)
    home.finish()
    home.record("Refused")
    home.expect()
    lose_interviews(survey.server, survey.slug)
    survey.server.python(f"""
        from django.contrib.auth.models import User
        from elicitation.studies.models import Study

        lost = User.objects.get(username="al-{survey.slug}")
        lost.delete()
        again = User.objects.create(username=lost.username, password=lost.password)
        Study.objects.get(slug="{survey.slug}").members.create(user=again, role="interviewer")
    """)
    home.sign_in(survey).expect()
    assert survey.rows("interviews_valuation", "interviewer") == [(f"al-{survey.slug}",)]
    assert len(survey.rows("fieldwork_attempt", "id")) == 1


def test_a_restored_server_gets_back_all_that_a_tablet_did(home, survey):
    home.screen_in(30, MALE, case="007")
    home.finish()
    home.record("Refused", case="008")
    home.expect()
    home.screen_in(40, MALE).press("pause")
    home.press("exit")
    home.expect()
    runner = home.screen_in(50, MALE)
    runner.sent()
    before = survey.interviews("id, code")

    lose_interviews(survey.server, survey.slug)
    with runner.storage_failing("chanceboard-sent"):
        home.finish()
        # With no record of what was sent, a fresh kit could offer a used reservation.
        home.expect("no-storage")
    home.press("sync")
    home.expect()
    assert survey.interviews("id, code") == before
    assert survey.interviews() == [("complete",), ("in-progress",), ("complete",)]
    assert values(survey) == [(0.9,), (0.9,)]
    assert survey.rows("fieldwork_attempt", "disposition") == [("refused",)]
    expect(home.case("007")).to_contain_text("Complete")
    says(home.page, "Unfinished interviews")


def test_a_rescue_file_brings_back_sent_work_too_and_a_withdrawal_erases_the_tablets_copy(
    home, survey, open_page
):
    def saved():
        with home.page.expect_download() as download:
            home.press("rescue")
        return download.value.path()

    home.screen_in(30, MALE)
    home.finish()
    home.expect()
    cut_off(home.page)
    home.screen_in(50, MALE)
    home.finish()
    lose_interviews(survey.server, survey.slug)
    office, study = open_page(), f"{survey.server.url}/studies/{survey.slug}"
    survey.server.sign_in(office)
    office.goto(f"{study}/fieldwork/rescue/")
    office.get_by_label("File").set_input_files(saved())
    office.get_by_role("button", name="Upload").click()
    expect(office.get_by_role("cell", name="Stored")).to_have_count(2)
    assert values(survey) == [(0.9,), (0.9,)]

    (first,), (second,) = survey.interviews("id")
    office.goto(f"{study}/interviews/{first}/withdraw/")
    office.get_by_role("button", name="Erase the answers").click()
    home.page.unroute("**/api/**")
    home.press("sync")
    home.expect()
    cut_off(home.page)
    home.record("Refused")
    assert [x["id"] for x in json.loads(saved().read_bytes())["interviews"]] == [str(second)]


@pytest.mark.parametrize("mode", ["guided", "self"])
def test_an_interview_that_began_online_outlasts_a_restore_and_a_reload(begin, mode):
    runner, interview = begin("mvh", mode=mode)
    runner.press("same")
    runner.sent()
    lose_interviews(interview.server, interview.slug)
    runner.page.reload()
    assert runner.step == 1
    lose_interviews(interview.server, interview.slug)
    runner.finish()
    assert len(interview.valuations()) == 2
    assert not query(interview.server, "SELECT 1 FROM fieldwork_unplacedinterview")


def test_an_interview_from_the_studys_page_can_be_handed_over(tablet, survey, check_accessible):
    home, study = Home(tablet), f"{survey.server.url}/studies/{survey.slug}/interviews/"
    tablet.goto(f"{survey.server.url}/sign-in/?next={study}")
    home.sign_in(survey)
    tablet.get_by_role("button", name="Start an interview").click()
    tablet.locator("[name=code]").fill("2468")
    check_accessible(tablet)
    home.press("submit")
    home.runner.press("agree", "pause")
    home.press("exit")
    assert home.runner.screen == "locked"
    tablet.get_by_role("link", name="Forgotten it?").click()
    expect(tablet.get_by_role("button", name="Sign out")).to_have_count(0)
    tablet.get_by_role("link", name="Back to the interview").click()
    assert home.runner.screen == "paused"
    tablet.goto(study)
    home.runner.press("resume")
    home.runner.answer("30")
    home.runner.answer(MALE)
    home.runner.go_to("hand-back")
    home.runner.sent()
    assert len(values(survey)) == 1
