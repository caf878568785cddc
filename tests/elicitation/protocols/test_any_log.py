"""Seeded logs with every type of event, in which a panel skips steps and leaves them half done."""

import json
from pathlib import Path
from random import Random
from typing import get_args

import pytest
from pydantic_core import to_json

from elicitation.fieldwork.measures import measure
from elicitation.protocols.branches import branches_in
from elicitation.protocols.dealing import deal, with_second_sitting
from elicitation.protocols.derivation import derive
from elicitation.protocols.events import EventType, as_sent
from elicitation.protocols.merging import merge
from elicitation.protocols.pacing import PAPER_EVENTS
from elicitation.protocols.plan import SearchStep
from elicitation.protocols.replay import Replay
from elicitation.protocols.tables import compile_tables
from elicitation.protocols.trail import describe_branch, trail
from tests.support.random_logs import EVERY_KIND, attempt, go_on, unsigned_id
from tests.support.sittings import Sitting
from tests.support.tools import node

TABLES = dict(compile_tables(EVERY_KIND))
SYSTEM = EVERY_KIND.system


@pytest.mark.parametrize("kind", ["state-thermometer", "ranking"])
def test_a_gamble_opens_as_usual_where_dead_was_never_placed(kind):
    cards = {"id": "cards", "kind": kind, "group": True, "states": ["2214"]}
    gamble = {"kind": "gamble", "group": True, "states": ["2214"], "opened_by": "cards"}
    sitting = Sitting.of(cards, gamble).place({"2214": 10}).do("go", step=1)
    assert sitting.offer == ("better", 100)
    assert sitting.choose("accept", "same").values == {"2214": 0.1}


class Run:
    """One seat's day, with where the server's replay stood after each event."""

    def __init__(self, seed):
        self.random, plan = Random(seed), deal(EVERY_KIND, seed=seed, guided=False)
        self.plan = with_second_sitting(plan) if seed % 4 == 0 else plan
        self.replay, self.log = Replay(self.plan, TABLES), []
        self.events, self.states = [], []
        for turn in range(1, 251):
            sent, taken = attempt(self.replay, self.log, self.random, on_server=True)
            self.note(sent, taken, fetched=taken and sent.type in PAPER_EVENTS)
            if turn % 100 == 0:
                self.merge_a_branch()

    def merge_a_branch(self):
        whole = self.log[: self.random.randrange(len(self.log))]
        own = go_on(Replay(self.plan, TABLES, whole), whole, self.random, 40)
        for branch in branches_in(self.log, own):
            given = {"newest": {x.id for x in own}, "opened_before_move": None}
            added = merge(self.plan, TABLES, self.log, branch, **given, new_id=unsigned_id).events
            for event, sent in zip(added, as_sent(added), strict=True):
                self.replay.apply(event)
                self.log.append(event)
                self.note(sent, True, fetched=True)
                # A device only ever sees the whole of a merge.
                if event is not added[-1]:
                    self.states[-1] = None

    def note(self, sent, allowed, fetched):
        replay = self.replay
        searching = isinstance([*self.plan.steps, None][replay.current], SearchStep)
        work = [*replay.work, replay.work[0]][sent.step]
        values = [x and x.value for x in (work.first and work.first.outcome, work.outcome)]
        self.events.append({"event": sent, "fetched": fetched})
        self.states.append(
            {
                "allowed": allowed,
                "current": replay.current,
                "ended": replay.ended,
                "can_undo": bool(replay._undo),
                "offer": replay.offer(replay.current) if searching else None,
                "work": [work.done, *values, dict(work.placed), sorted(work.flagged)],
            }
        )


@pytest.fixture(scope="module")
def runs():
    runs = [Run(seed) for seed in range(40)]
    assert {event.type for run in runs for event in run.log} == set(get_args(EventType))
    assert any(event.is_merged for run in runs for event in run.log)
    return runs


def test_the_device_and_the_server_take_the_same_events_to_the_same_end(runs):
    given = {"system": SYSTEM, "tables": TABLES}
    given["runs"] = [{"plan": run.plan, "events": run.events} for run in runs]
    script = Path(__file__).with_name("follow_logs.mjs")
    printed = node("node", str(script), input=to_json(given), capture_output=True).stdout
    for seed, (run, states) in enumerate(zip(runs, json.loads(printed), strict=True)):
        for event, ours, theirs in zip(run.events, run.states, states, strict=True):
            assert ours in (None, theirs), (seed, event)


def test_any_log_can_be_derived_described_and_measured(runs):
    for run in runs:
        rows = [row for rows in derive(run.replay).values() for row in rows]
        described = trail(Replay(run.plan, TABLES), run.log, SYSTEM)
        assert [row for part in described for row in part.valuations] == rows
        assert sum(len(x.entries) for x in described) == sum(x.type != "undo" for x in run.log)
        tried = [each["event"].event() for each in run.events]
        assert len(describe_branch(run.replay, tried, SYSTEM)) == len(tried)
        tasks = {x.step: x.value for x in rows if x.method in ("sg", "tto")}
        firsts = [tasks[n] for n in tasks if run.plan.steps[n].occasion == "first"]
        assert measure(run.replay, run.log, SYSTEM).values == firsts
