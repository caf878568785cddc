"""Which of a branch's answers count. tests/elicitation/panels has the same through the server."""

from random import Random

import pytest

from elicitation.procedures.events import SentEvent, as_sent
from elicitation.protocols.answers import TappedReplay
from elicitation.protocols.branches import Branch, branches_in
from elicitation.protocols.dealing import deal
from elicitation.protocols.merging import merge
from elicitation.protocols.replay import Replay
from elicitation.protocols.tables import tables_of
from elicitation.protocols.trail import trail
from tests.support.random_logs import EVERY_KIND, go_on, unsigned_id
from tests.support.sittings import Sitting, in_order

GROUP = {"kind": "gamble", "group": True, "states": ["2214", "6548"]}
OWN = {"kind": "gamble", "states": in_order("2214", "6548")}
EVERYTHING_OPENED = 99


def merged(plan, tables, log, branch, newest, opened=None):
    ids = {event.id for event in newest}
    return merge(
        plan, tables, log, branch, newest=ids, opened_before_move=opened, new_id=unsigned_id
    )


class Fork:
    """Two devices that have the same log so far."""

    def __init__(self, ours):
        self.ours, self.shared = ours, ours.log
        self.plan, self.tables = ours.replay.plan, ours.replay.tables
        self.theirs = Sitting(Replay(self.plan, self.tables, ours.log))
        self.theirs.sent = list(ours.sent)
        self.arrived = len(self.shared)

    def hand_in(self, opened=None):
        """Gives the answers that stay aside."""
        log, whole = self.ours.log, self.theirs.log
        branch = Branch(self.shared, whole[len(self.shared) :])
        result = merged(self.plan, self.tables, log, branch, whole[self.arrived :], opened)
        self.arrived, log = len(whole), log + result.events
        self.ours.replay = Replay(self.plan, self.tables, log)
        self.ours.sent = [x.model_dump(mode="json", exclude_unset=True) for x in as_sent(log)]
        return [key for key, uncounted in result.changed.items() if uncounted]

    @property
    def values(self):
        return [row.value for row in self.ours.valuations]


# On the chance board, these come to 1, 0.1 and 0.9.
FULL, LOW, HIGH = ("same",), ("accept", "same"), ("accept", "refuse", "same")


def test_a_finished_answer_takes_the_place_of_one_that_was_only_begun():
    fork = Fork(Sitting.of(GROUP).do("go", step=0))
    fork.ours.choose("accept", "accept")
    fork.theirs.choose(*HIGH)
    assert (fork.hand_in(), fork.values) == ([], [0.9])


def test_a_finished_revision_takes_the_place_of_one_that_was_only_begun():
    fork = Fork(Sitting.of(GROUP).do("go", step=0).choose(*LOW))
    fork.ours.do("revise", step=0).choose("accept", "accept")
    fork.theirs.do("stand", step=0)
    assert (fork.hand_in(), fork.values) == ([], [0.1, 0.1])


def test_a_revision_counts_where_only_the_first_answers_conflict():
    fork = Fork(Sitting.of(GROUP).do("go", step=0))
    fork.ours.choose(*FULL)
    fork.theirs.choose(*LOW).do("revise", step=0).choose(*HIGH)
    assert (fork.hand_in(), fork.values) == ([(0, False)], [1, 0.9])


def test_keeping_one_first_answer_does_not_keep_another():
    fork = Fork(Sitting.of(GROUP).do("go", step=0))
    fork.ours.choose(*FULL)
    fork.theirs.choose(*LOW).do("stand", step=0)
    assert (fork.hand_in(), fork.values) == ([(0, False), (0, True)], [1])


def test_a_second_stage_does_not_count_with_another_first_stage():
    fork = Fork(Sitting.of({"kind": "hye", "group": True, "states": ["2214"]}))
    fork.ours.choose(*HIGH)
    fork.theirs.choose(*LOW, "same")
    assert (fork.hand_in(), fork.values) == ([(0, False), (1, False)], [0.9])


def test_a_first_stage_is_not_taken_back_from_under_a_second():
    fork = Fork(Sitting.of({"kind": "hye", "group": True, "states": ["2214"]}).choose(*HIGH))
    fork.ours.choose("same")
    before = fork.values
    fork.theirs.do("undo").choose("accept", "same")
    assert (fork.hand_in(), fork.values) == ([(0, False)], before)


def test_an_answer_counts_though_its_gamble_opened_in_another_form():
    scale = {"id": "scale", "kind": "state-thermometer", "group": True, "states": ["2214"]}
    fork = Fork(Sitting.of(scale, GROUP | {"opened_by": "scale"}))
    fork.ours.place({"2214": 50, "dead": 0}).do("confirm")
    fork.theirs.place({"2214": 0, "dead": 50}).do("confirm").choose("refuse", "same")
    assert fork.hand_in() == [(0, False)]
    assert fork.ours.valuations[-1] == fork.theirs.valuations[-1]
    assert fork.values[-1] < 0


@pytest.mark.parametrize("opened", [None, EVERYTHING_OPENED])
def test_an_answer_that_is_taken_back_in_a_later_batch_is_replaced(opened):
    fork = Fork(Sitting.of(OWN, GROUP))
    fork.ours.do("go", step=2).choose(*FULL)
    fork.theirs.choose(*LOW)
    fork.hand_in(opened)
    fork.theirs.do("undo")
    fork.hand_in(opened)
    fork.theirs.choose("refuse", "same")
    assert (fork.hand_in(opened), fork.values) == ([], [0.9, 1])


def test_an_old_device_cannot_change_an_answer_that_the_seat_already_had():
    fork = Fork(Sitting.of(OWN, GROUP).choose(*LOW))
    fork.ours.do("go", step=2)
    fork.theirs.do("undo").choose("refuse", "same")
    assert (fork.hand_in(EVERYTHING_OPENED), fork.values) == ([(0, False)], [0.1])


def test_a_device_that_finished_out_of_touch_has_finished():
    fork = Fork(Sitting.of(GROUP))
    fork.ours.do("go", step=0).choose(*LOW)
    fork.theirs.do("go", step=1).choose(*HIGH).do("confirm")
    assert (fork.hand_in(), fork.ours.replay.status) == ([], "complete")


def test_what_comes_before_an_illegal_event_counts():
    fork = Fork(Sitting.of(GROUP))
    fork.ours.do("go", step=1)
    fork.theirs.choose(*LOW).sent.append(fork.theirs.event("choose", offer=99, choice="same"))
    assert (fork.hand_in(), fork.values) == ([], [0.1])


def test_events_that_lead_round_in_a_circle_are_no_branch():
    first, second = Sitting.of(GROUP).choose(*LOW).sent
    circle = [first | {"previous": second["id"]}, second]
    assert branches_in([], [SentEvent.model_validate(event) for event in circle]) == []


def results(replay):
    return {key: x.result for key, x in replay.answers().items() if x.result is not None}


@pytest.mark.parametrize("opened", [None, EVERYTHING_OPENED])
def test_no_finished_answer_is_lost_in_silence_whatever_two_devices_do(opened):
    plan, tables = deal(EVERY_KIND, seed=1, guided=False), tables_of(EVERY_KIND)
    counted = conflicts = 0
    for seed in range(60):
        random, shared = Random(seed), []
        go_on(TappedReplay(plan, tables), shared, random, random.randrange(25, 80))
        ours, log, whole = TappedReplay(plan, tables, shared), list(shared), list(shared)
        theirs, at_fork = TappedReplay(plan, tables, shared), results(ours)
        go_on(ours, log, random, random.randrange(80))
        aside, reported = [], {}
        for _ in range(3):
            before = results(ours)
            aside += (batch := go_on(theirs, whole, random, 25))
            for branch in branches_in(log, aside):
                result = merged(plan, tables, log, branch, batch, opened)
                log, reported = log + result.events, reported | result.changed
            had_ended, ours = ours.ended, TappedReplay(plan, tables, log)
            now = results(ours)
            assert ours.ended >= had_ended, seed
            # What the log alone had answered is as it was.
            assert all(now.get(key) == before[key] for key in {*before} - {*reported}), seed
        for key, given in results(theirs).items():
            is_page = plan.steps[key.step].kind in ("instructions", "admission", "closing")
            if given != at_fork.get(key) and key.step >= plan.entry and not is_page:
                assert now.get(key) == given or reported[key], (seed, key)
                counted, conflicts = counted + (not reported[key]), conflicts + bool(reported[key])
        described = trail(Replay(plan, tables), log, EVERY_KIND.system)
        assert sum(len(part.entries) for part in described) == sum(x.type != "undo" for x in log)
    assert counted > conflicts > 10
