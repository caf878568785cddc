from collections import OrderedDict
from uuid import uuid4

import pytest
from django.db import IntegrityError, transaction

from elicitation.interviews.queries.log import replay_of
from elicitation.studies.actions import publish
from elicitation.sync.actions import progress
from elicitation.sync.actions.recording import record_events
from tests.support.rebuilding import rebuild
from tests.support.sittings import Sitting, protocol
from tests.support.staff import client_of


def stored(interview):
    return list(interview.valuations.order_by("step").values_list("state", "value"))


def test_events_become_a_valuation_and_an_outbox_row_together(study, interview, sitting, send):
    study.changes.all().delete()
    assert send(sitting.sent[:3]).json() == {
        "stored": 3,
        "status": "in-progress",
        "admission": "admitted",
        "redirect_url": None,
    }
    assert (stored(interview), study.changes.count()) == ([], 0)
    send(sitting.sent[3:])
    assert (stored(interview), study.changes.count()) == ([("2214", 0.9)], 1)
    valuation = interview.valuations.get()
    assert (valuation.amount, valuation.duration, valuation.search) == (90, 10, "ping-pong")
    assert (valuation.choices, valuation.elapsed_ms) == (3, 3000)


def test_sending_twice_or_overlapping_is_harmless(interview, sitting, send):
    for batch in (sitting.sent[:2], sitting.sent, sitting.sent, sitting.sent[1:3], []):
        assert send(batch).status_code == 200
    assert (interview.events.count(), stored(interview)) == (4, [("2214", 0.9)])


def test_undo_removes_the_valuation_and_keeps_the_log(interview, sitting, send):
    send(sitting.sent)
    send(sitting.do("undo").sent)
    assert (interview.events.count(), stored(interview)) == (5, [])
    send(sitting.choose("accept", "same").sent)
    assert stored(interview) == [("2214", 0.2)]


@pytest.mark.parametrize(
    ("change", "status", "code", "cause"),
    [
        ({"choice": "maybe"}, 400, "malformed", "choice: Input should be"),
        ({"offer": None}, 400, "malformed", "needs offer"),
        ({"offer": "0"}, 400, "malformed", "offer: Input should be a valid integer"),
        ({"position": 3}, 400, "malformed", "takes no position"),
        ({"elapsed_ms": 2**40}, 400, "malformed", "elapsed_ms"),
        ({"card": "\0"}, 400, "malformed", "card"),
        ({"card": "\ud800"}, 400, "malformed", "card"),
        ({"\ud800": 1}, 400, "malformed", "Event 5"),
        ({"value": 0.5}, 400, "malformed", "value: Extra inputs"),
        ({"offer": 7}, 422, "illegal", "answers offer 7, but offer 0 is open"),
        ({"step": 1}, 422, "illegal", "at step 2, not step 1"),
        ({"elapsed_ms": 0}, 422, "illegal", "backwards"),
        ({"seq": 7}, 409, "out-of-order", "Event 7 came before event 5"),
    ],
)
def test_a_bad_event_is_refused_with_its_reason_and_spoils_nothing(
    interview, sitting, send, change, status, code, cause
):
    *good, last = sitting.choose("same").sent
    response = send([*good, last | change])
    error = response.json()["error"]
    assert (response.status_code, error["code"], response.json()["stored"]) == (status, code, 4)
    assert cause in error["message"]
    assert stored(interview) == [("2214", 0.9)]
    assert send([last]).json()["stored"] == 5


@pytest.mark.parametrize(
    "body", ["", "{", "[]", '{"events": 3}', '{"events": [null]}', '{"events": [NaN]}', "[" * 5000]
)
def test_a_body_that_is_no_batch_is_refused(interview, interviewer, body):
    address = f"/api/v1/interviews/{interview.pk}/events"
    response = client_of(interviewer).post(address, body, "application/json")
    assert (response.status_code, response.json()["error"]["code"]) == (400, "malformed")


def test_a_batch_past_the_limit_is_refused_whole(interview, sitting, send):
    assert "at most 500" in send(sitting.sent * 126).json()["error"]["message"]
    assert not interview.events.exists()


def test_a_stored_event_cannot_be_changed(interview, sitting, send):
    send(sitting.sent)
    assert send([sitting.sent[-1] | {"choice": "accept"}]).json()["error"]["code"] == "illegal"
    with pytest.raises(IntegrityError, match="never change"), transaction.atomic():
        interview.events.update(choice="accept")
    assert stored(interview) == [("2214", 0.9)]


def test_a_second_tabs_branch_is_kept_aside_and_shown(interview, interviewer, sitting, send):
    other = Sitting(replay_of(interview)).do("answer", answer=True, id=sitting.sent[0]["id"])
    other.choose("accept", "accept", "refuse", "accept", "same")
    send(sitting.sent)
    # The second part would continue the stored log by its numbers alone.
    for part in (other.sent[:4], other.sent[4:5], other.sent[5:], other.sent):
        assert send(part).json()["error"]["code"] == "conflict"
    assert (interview.events.count(), interview.branch_events.count()) == (4, 5)
    assert stored(interview) == [("2214", 0.9)]
    page = client_of(interviewer).get(interview.get_absolute_url()).text
    assert "Answers kept aside" in page
    assert "0% full health, else death" in page


def test_a_branch_that_fits_no_step_still_shows(interview, interviewer, sitting, send):
    send([sitting.event("choose", step=99, offer=99, choice="same", seq=1, previous=str(uuid4()))])
    assert "Not in this plan" in client_of(interviewer).get(interview.get_absolute_url()).text


def test_answers_go_up_after_signing_in_again(client, interviewer, sitting, send):
    response = send(sitting.sent, client)
    assert (response.status_code, response.json()["error"]["code"]) == (401, "not-signed-in")
    client.force_login(interviewer)
    assert send(sitting.sent, client).json()["stored"] == 4


def test_a_session_needs_the_briefings_csrf_token(interview, interviewer, sitting, send):
    strict = client_of(interviewer, enforce_csrf_checks=True)
    assert send(sitting.sent, strict).json()["error"]["code"] == "csrf"
    token = strict.get(f"/api/v1/interviews/{interview.pk}").json()["csrf_token"]
    assert send(sitting.sent, strict, headers={"X-CSRFToken": token}).status_code == 200


def test_the_briefings_log_can_be_sent_back_as_it_is(interview, interviewer, sitting, send):
    send(sitting.choose("same").do("answer", answer=None).sent)
    events = client_of(interviewer).get(f"/api/v1/interviews/{interview.pk}").json()["events"]
    assert [event["previous"] for event in events] == [event["previous"] for event in sitting.sent]
    assert send(events).json()["stored"] == 6


def test_everything_derived_can_be_rebuilt_from_the_log(interview, sitting, send):
    def derived():
        rows = [*interview.valuations.order_by("step").values(), *interview.answers.values()]
        return [row | {"id": None} for row in rows]

    sitting.choose("same").do("redo", step=1).choose("accept", "same")
    for event in sitting.do("answer", answer="Fine").do("confirm").sent:
        send([event])
    before = derived()
    interview.valuations.update(value=0.123)
    rebuild(interview=interview)
    interview.refresh_from_db()
    assert (derived(), len(before), interview.status) == (before, 3, "complete")


def test_an_interview_ends_on_the_version_that_it_began_on(study, interview, sitting, send):
    send(sitting.sent[:2])
    changed = {"kind": "gamble", "id": "s2", "states": ["5215"], "grid": "clames"}
    publish(study=study, protocol=protocol(changed, years=30), by=None)
    send(sitting.sent)
    assert list(interview.valuations.values_list("value", "duration")) == [(0.9, 10)]
    with pytest.raises(IntegrityError, match="never change"), transaction.atomic():
        study.versions.update(document={})


def test_a_sync_replays_the_log_only_if_something_else_has_written(
    interview, sitting, send, monkeypatch
):
    replays, real = [], progress.replay_of
    monkeypatch.setattr(progress, "replay_of", lambda *given: replays.append(1) or real(*given))
    send(sitting.sent[:1])
    send(sitting.sent[1:2])
    assert len(replays) == 1
    with monkeypatch.context() as another_process:
        another_process.setattr(progress, "_remembered", OrderedDict())
        send(sitting.sent[2:3])
    assert send(sitting.sent[3:]).json()["stored"] == 4
    assert (len(replays), stored(interview)) == (3, [("2214", 0.9)])


def test_events_whose_transaction_was_rolled_back_are_stored_when_sent_again(
    interview, sitting, send
):
    send(sitting.sent[:1])
    with transaction.atomic():
        record_events(interview=interview, batch=sitting.sent)
        transaction.set_rollback(True)
    assert send(sitting.sent).json()["stored"] == 4
    assert (interview.events.count(), stored(interview)) == (4, [("2214", 0.9)])
