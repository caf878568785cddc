"""Seeded logs with every type of event, in which a panel skips steps and leaves them half done."""

from random import Random
from typing import get_args

import pytest

from elicitation.fieldwork.measures import measure
from elicitation.procedures.events import EventType
from elicitation.protocols.branches import branches_in
from elicitation.protocols.dealing import deal, with_second_sitting
from elicitation.protocols.derivation import derive
from elicitation.protocols.files import load_protocol
from elicitation.protocols.merging import merge
from elicitation.protocols.replay import Replay
from elicitation.protocols.tables import tables_of
from elicitation.protocols.trail import describe_branch, trail
from tests.support.parity import assert_replays_agree
from tests.support.random_logs import EVERY_KIND, alone, attempt, go_on, unsigned_id
from tests.support.sittings import Sitting

TABLES = dict(tables_of(EVERY_KIND))
SYSTEM = EVERY_KIND.system


@pytest.mark.parametrize("kind", ["state-thermometer", "ranking"])
def test_a_gamble_opens_as_usual_where_dead_was_never_placed(kind):
    cards = {"id": "cards", "kind": kind, "group": True, "states": ["2214"]}
    gamble = {"kind": "gamble", "group": True, "states": ["2214"], "opened_by": "cards"}
    sitting = Sitting.of(cards, gamble).place({"2214": 10}).do("go", step=1)
    assert sitting.offer == ("better", 100)
    assert sitting.choose("accept", "same").values == {"2214": 0.1}


class Run:
    """One seat's day: every event that was tried, and the log of those that were taken."""

    def __init__(self, seed):
        self.random, plan = Random(seed), deal(EVERY_KIND, seed=seed, guided=False)
        self.plan = with_second_sitting(plan) if seed % 4 == 0 else plan
        self.replay, self.log, self.tried = Replay(self.plan, TABLES), [], []
        for turn in range(1, 251):
            sent, _ = attempt(self.replay, self.log, self.random, on_server=True)
            self.tried.append(sent.event())
            if turn % 100 == 0:
                self.merge_a_branch()

    def merge_a_branch(self):
        whole = self.log[: self.random.randrange(len(self.log))]
        own = go_on(Replay(self.plan, TABLES, whole), whole, self.random, 40)
        for branch in branches_in(self.log, own):
            given = {"newest": {x.id for x in own}, "opened_before_move": None}
            added = merge(self.plan, TABLES, self.log, branch, **given, new_id=unsigned_id).events
            for event in added:
                self.replay.apply(event)
            self.log += added
            self.tried += added


@pytest.fixture(scope="module")
def runs():
    return [Run(seed) for seed in range(40)]


def test_the_device_and_the_server_take_every_type_of_event_to_the_same_end(runs):
    taken = assert_replays_agree([(run.plan, TABLES, run.tried) for run in runs], system=SYSTEM)
    assert taken == set(get_args(EventType))
    assert any(event.is_merged for run in runs for event in run.log)


def test_the_device_and_the_server_agree_on_bundled_protocols():
    cases = []
    for name in ("short", "hui2-maut", "hui2-direct", "composite-tto", "gafni"):
        bundled = load_protocol(name)
        tables = tables_of(bundled)
        for seed in range(3):
            random, plan = Random(seed), deal(bundled, seed=seed, guided=False)
            replay, log, tried = Replay(plan, tables), [], []
            while not replay.ended:
                tried.append(attempt(replay, log, random, choose=alone)[0].event())
            cases.append((plan, tables, tried))
    assert assert_replays_agree(cases) >= {"choose", "place", "answer", "confirm", "undo", "redo"}


def test_any_log_can_be_derived_described_and_measured(runs):
    for run in runs:
        rows = [row for rows in derive(run.replay).values() for row in rows]
        described = trail(Replay(run.plan, TABLES), run.log, SYSTEM)
        assert [row for part in described for row in part.valuations] == rows
        assert sum(len(x.entries) for x in described) == sum(x.type != "undo" for x in run.log)
        assert len(describe_branch(run.replay, run.tried, SYSTEM)) == len(run.tried)
        tasks = {x.step: x.value for x in rows if x.method in ("sg", "tto")}
        firsts = [tasks[n] for n in tasks if run.plan.steps[n].occasion == "first"]
        assert measure(run.replay, run.log, SYSTEM).values == firsts
