import pytest

from elicitation.fieldwork.actions.starting import start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.studies.actions import create_study
from tests.support.sittings import CONSENT, Sitting, in_order, protocol
from tests.support.staff import client_of, member


@pytest.fixture
def study(db):
    gambles = {"kind": "gamble", "states": in_order("2214", "6548")}
    note = {"kind": "questions", "questions": [{"name": "note", "type": "text", "text": "Well?"}]}
    return create_study(slug="pilot", protocol=protocol(CONSENT, gambles, note), by=None)


@pytest.fixture
def interviewer(study):
    return member(study, "interviewer")


@pytest.fixture
def interview(study, interviewer):
    return start_interview(study=study, mode="guided", by=interviewer, seed=1)


@pytest.fixture
def sitting(interview):
    """Has consented, and valued 2214 at 0.9, in four events that have not been sent."""
    return (
        Sitting(replay_of(interview)).do("answer", answer=True).choose("accept", "refuse", "same")
    )


@pytest.fixture
def send(interview, interviewer):
    signed_in = client_of(interviewer)

    def send(events, client=signed_in, **options):
        address = f"/api/v1/interviews/{interview.pk}/events"
        return client.post(address, {"events": events}, "application/json", **options)

    return send
