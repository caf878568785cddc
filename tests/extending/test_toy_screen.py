"""A kind's folder can be among any static files, and then works with no edit to `static/`."""

from pathlib import Path
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.fieldwork.views import tablet as tablet_views
from elicitation.interviews.links import runner_address
from elicitation.procedures.events import Event
from elicitation.procedures.registry import registered
from elicitation.protocols.dealing import deal
from elicitation.studies.actions import create_study
from tests.browser.driver import Runner
from tests.extending.toy_task import GUESS
from tests.support.parity import assert_replays_agree
from tests.support.sittings import in_order, protocol


@pytest.fixture
def guessing(settings):
    settings.STATICFILES_DIRS = [*settings.STATICFILES_DIRS, Path(__file__).with_name("static")]
    with registered(GUESS):
        yield protocol({"kind": "guess", "states": in_order("2214", "6548")})


def test_both_replays_take_and_refuse_the_same_guesses(guessing):
    tried = [
        *(("answer", 0, wrong) for wrong in (101, -1, 2.5, "7", None)),
        *(("confirm", 0, None), ("answer", 0, 40), ("undo", 1, None), ("answer", 0, 100)),
        *(("answer", 1, 0), ("redo", 0, None), ("answer", 0, 7)),
    ]
    log = [Event(uuid4(), 1, kind, step, 0, answer=answer) for kind, step, answer in tried]
    plan = deal(guessing, seed=1, guided=False)
    assert assert_replays_agree([(plan, {}, log)]) == {"answer", "undo", "redo"}


def test_a_tablet_keeps_the_toys_files(guessing):
    assert "/static/interview/procedures/guess/index.js" in tablet_views._worker.__wrapped__()


def test_a_person_guesses_with_no_network_and_the_values_arrive(guessing, live_server, tablet):
    study = create_study(slug="toy", protocol=guessing, by=None)
    interview = start_interview(study=study, mode="self", by=None)
    runner = Runner(
        tablet, live_server.url + runner_address(interview, issue_key(interview=interview))
    )
    tablet.context.set_offline(True)
    assert (runner.screen, runner.state) == ("guess", "2214")
    expect(tablet.get_by_role("textbox")).to_have_css("max-inline-size", "100px")
    runner.answer("101")
    expect(tablet.locator(".problem")).to_contain_text("a whole number from 0 to 100")
    runner.answer("40")
    runner.press("undo")
    runner.answer("65")
    runner.answer("5")
    tablet.context.set_offline(False)
    runner.finish()
    assert dict(study.valuations.values_list("state", "value")) == {"2214": 0.65, "6548": 0.05}
