"""Whatever a device sends, the server stores only a log that replays, and never fails."""

import json
import math
from copy import copy
from random import Random
from typing import get_args

from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from designer.rehearsing.playing import mild_truth
from designer.simulation.logs import batches
from designer.simulation.person import Person
from elicitation.errors import InputError
from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.procedures.events import EventType, SentEvent
from elicitation.protocols.dealing import deal
from elicitation.protocols.derivation import derive
from elicitation.protocols.files import load_protocol
from elicitation.protocols.replay import Replay
from elicitation.protocols.tables import tables_of
from elicitation.studies.actions import create_study
from tests.support.mutations import damaged_json
from tests.support.sittings import Sitting
from tests.support.tools import ROOT

PROTOCOL = load_protocol(str(ROOT / "tests/formats/protocol-1.json"))
PLAN, TABLES = deal(PROTOCOL, seed=1, guided=True), tables_of(PROTOCOL)
CHOICE = {"offer": st.integers(0, 30), "choice": st.sampled_from(["accept", "refuse", "same"])}
CARD = {"card": st.sampled_from(["1", "2", "22", "33", "dead", ""])}
ANSWER = {"answer": st.sampled_from([None, True, False, 0, 1, 2, 2.0, 1.5, 40, "", "text"])}
DETAILS = {
    "choose": CHOICE,
    "place": CARD | {"position": st.floats(-1, 101)},
    "answer": ANSWER,
    "flag": CARD | {"answer": st.booleans()},
    "enter": CHOICE | {"answer": st.booleans()},
    "clear": {"answer": st.booleans()},
}


def steps_of(replay):
    return batches(Person(PROTOCOL.system, mild_truth(PROTOCOL.system), Random(1)), replay)


def standing(replay):
    return {name: copy(value) for name, value in vars(replay).items()}


@given(st.data())
def test_an_event_out_of_turn_is_taken_or_changes_nothing(data):
    replay = Replay(PLAN, TABLES)
    for _ in range(data.draw(st.integers(0, len(PLAN.steps) - 1))):
        next(steps_of(replay), None)
    for kind in data.draw(st.lists(st.sampled_from(get_args(EventType)), min_size=8, max_size=20)):
        step = data.draw(st.just(replay.current) | st.integers(0, len(PLAN.steps) + 1))
        details = data.draw(st.fixed_dictionaries(DETAILS.get(kind, {})))
        before = standing(replay)
        try:
            Sitting(replay).do(kind, step=step, **details)
        except InputError:
            assert standing(replay) == before
    assert all(math.isfinite(row.value) for rows in derive(replay).values() for row in rows)


def test_a_damaged_batch_is_stored_whole_or_refused_in_words(db, client):
    study = create_study(slug="fuzzed", protocol=PROTOCOL, by=None)
    interview = start_interview(study=study, mode="self", by=None, seed=1)
    headers = {"Authorization": f"Bearer {issue_key(interview=interview)}"}
    events = [event for step in steps_of(replay_of(interview)) for event in step][:12]

    @settings(max_examples=60, suppress_health_check=list(HealthCheck))
    @given(damaged_json({"events": events}))
    def send(body):
        address = f"/api/v1/interviews/{interview.pk}/events"
        with transaction.atomic():
            reply = client.post(address, json.dumps(body), "application/json", headers=headers)
            stored = log_of(interview)
            transaction.set_rollback(True)
        if reply.status_code == 200:
            sent = [SentEvent.model_validate(each).event() for each in body["events"]]
            assert set(stored) == set(sent)
        else:
            assert reply.status_code in (400, 409, 422)
            assert reply.json()["error"]["message"]
            assert len(stored) == reply.json().get("stored", 0)

    send()
