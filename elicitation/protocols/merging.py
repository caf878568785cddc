"""Which of a branch's answers count in a panel, and the events that add them to the log.

Each answer is compared in three states: in the branch before its newest events, in the branch
now, and in the log. Only what the newest events changed is looked at, so nothing counts twice.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import takewhile
from typing import Literal, NamedTuple
from uuid import UUID

from elicitation.procedures.events import Event
from elicitation.procedures.table import SearchTable
from elicitation.protocols.answers import AnswerKey, Tap, TappedAnswer, TappedReplay
from elicitation.protocols.branches import Branch
from elicitation.protocols.plan import Plan

Reason = Literal["conflict", "after-move"]

NewId = Callable[[int, UUID | None, str, int], UUID]
"""Gives a merged event its id, from its `seq`, `previous`, `type` and `step`."""

_Answers = Mapping[AnswerKey, TappedAnswer]


class Uncounted(NamedTuple):
    event_id: UUID
    """Of the branch's event that finished the answer."""
    reason: Reason


class Merge(NamedTuple):
    events: list[Event]
    """To be added to the log."""
    changed: dict[AnswerKey, Uncounted | None]
    """Each answer that the newest events changed. None where it counts, or is not finished."""


def merge(
    plan: Plan,
    tables: Mapping[str, SearchTable],
    log: Sequence[Event],
    branch: Branch,
    *,
    newest: Collection[UUID],
    opened_before_move: int | None,
    new_id: NewId,
    only: Collection[AnswerKey] | None = None,
) -> Merge:
    """`opened_before_move` is for a device that the seat has left: how many steps it had open.

    `only` limits the answers that are looked at.
    """
    theirs = TappedReplay(plan, tables, branch.shared)
    shared = theirs.answers()
    earlier = list(takewhile(lambda event: event.id not in newest, branch.own))
    if not theirs.apply_while_legal(earlier):
        return Merge([], {})
    before = theirs.answers()
    theirs.apply_while_legal(branch.own[len(earlier) :])
    merger = _Merger(log, theirs, opened_before_move, new_id)
    now = merger.offered
    changed = {key for key in {*before, *now} if before[key].said != now[key].said}
    # The same taps are another answer once their first stage has changed.
    keys = sorted(changed.union(*(_second_stages(theirs, key) for key in changed)))
    keys = [key for key in keys if only is None or key in only]
    for key in keys:
        if merger.takes(key, shared, before):
            merger.copy(key)
    merger.finish()
    return Merge(merger.written, {key: merger.uncounted(key) for key in keys})


def accounted_for(
    plan: Plan, tables: Mapping[str, SearchTable], log: Sequence[Event], branches: Sequence[Branch]
) -> set[UUID]:
    """The branches' events that say nothing that the log lacks."""
    ours = TappedReplay(plan, tables, log).answers()
    found: set[UUID] = set()
    lacking: set[UUID] = set()
    for branch in branches:
        theirs = TappedReplay(plan, tables, branch.shared)
        if not theirs.apply_while_legal(branch.own):
            continue
        found.update(event.id for event in branch.own)
        for key, answer in theirs.answers().items():
            if not _begins_with(ours[key], answer):
                lacking.update(tap.event.id for tap in answer.taps)
    return found - lacking


def _second_stages(replay: TappedReplay, key: AnswerKey) -> list[AnswerKey]:
    return [AnswerKey(number, False) for number in replay.cleared_by_redo(key.step)[1:]]


def _begins_with(whole: TappedAnswer, start: TappedAnswer) -> bool:
    return whole.said[: len(start.taps)] == start.said


class _Merger:
    def __init__(
        self,
        log: Sequence[Event],
        theirs: TappedReplay,
        opened_before_move: int | None,
        new_id: NewId,
    ) -> None:
        self.plan, self.theirs, self.offered = theirs.plan, theirs, theirs.answers()
        self.ours = ours = TappedReplay(theirs.plan, theirs.tables, log)
        self.held = ours.answers()
        self.opened_before_move, self.new_id = opened_before_move, new_id
        self.seq, self.previous = len(log), log[-1].id if log else None
        self.written: list[Event] = []
        self.has_entered = ours.status != "declined" and all(
            work.done for work in ours.work[: self.plan.entry]
        )
        self.had_ended = self.ends = ours.ended
        self.resume_at = ours.current
        self.was_answering = self._is_begun(ours.current)

    def takes(self, key: AnswerKey, shared: _Answers, before: _Answers) -> bool:
        """Whether the branch's version of an answer takes the place of the log's."""
        held, offered = self.held[key], self.offered[key]
        if held.said == offered.said or not self._may_change(key):
            return False
        # A second stage falls with its first, so one that was answered elsewhere holds it in place.
        second_stages = _second_stages(self.ours, key)
        if any(self.held[x].result and self.held[x].said != before[x].said for x in second_stages):
            return False
        only_theirs = held.said == before[key].said
        # Where nobody will be asked again, half an answer is of no use.
        is_closed = (
            self.opened_before_move is not None
            or self.had_ended
            or key.step < (self.plan.recalled_at or 0)
        )
        if held.result is None:
            return offered.result is not None or (only_theirs and not is_closed)
        # The person took their own answer back, perhaps between one batch and the next.
        return only_theirs and not (is_closed and held.said == shared[key].said)

    def copy(self, key: AnswerKey) -> None:
        if key.step == len(self.plan.steps) - 1:
            self.ends = True
            return
        held, offered = self.held[key], self.offered[key]
        pairs = zip(held.said, offered.said, strict=False)
        common = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
        if common < len(held.taps):
            # A redo is the one way to clear a step that every release's script can replay. It
            # clears all of the step, so what is to stay is written again, taking no more time.
            first = self.held[AnswerKey(key.step, False)].taps if key.final else ()
            self._write_plain("redo", key.step)
            for tap in (*first, *held.taps[:common]):
                self._write(tap._replace(took_ms=0))
        for tap in offered.taps[common:]:
            self._write(tap)
        self.held = self.ours.answers()
        if key.step == self.theirs.current and self._is_begun(key.step) and not self.was_answering:
            self.resume_at = key.step

    def finish(self) -> None:
        """Leave the log where the person is, and not at the last step that was added to."""
        last = len(self.plan.steps) - 1
        if not self.written and self.ends == self.had_ended:
            return
        if self.ends:
            self._write_plain("go", last)
            self._write_plain("confirm", last)
        else:
            left = (n for n in range(self.resume_at, last) if not self.ours.is_settled(n))
            self._write_plain("go", next(left, last))

    def uncounted(self, key: AnswerKey) -> Uncounted | None:
        held, offered = self.held[key], self.offered[key]
        if offered.result in (None, held.result) or self.plan.steps[key.step].holds_no_answer:
            return None
        if key.step < self.plan.entry and held.result is None:
            return None  # The seat's device has yet to ask it, and will.
        reason: Reason = "after-move" if self._opened_after_move(key) else "conflict"
        return Uncounted(offered.taps[-1].event.id, reason)

    def _may_change(self, key: AnswerKey) -> bool:
        step, offered = self.plan.steps[key.step], self.offered[key]
        # Consent and screening decide who is let in, so they are never pieced together.
        if not self.has_entered or key.step < self.plan.entry or self._opened_after_move(key):
            return False
        if self.opened_before_move is not None and step.holds_no_answer:
            return False
        if not key.final:
            if self.held[AnswerKey(key.step, True)].taps:
                return False
            # A second stage holds the chance that its first stage found.
            after = step.rests_on
            return after is None or self._agree_on(AnswerKey(after, False))
        first = AnswerKey(key.step, False)
        if offered.taps and offered.taps[0].event.type == "stand":
            return self._agree_on(first)  # Or it would keep an answer that they did not mean.
        return self.held[first].result is not None

    def _agree_on(self, key: AnswerKey) -> bool:
        return self.held[key].result == self.offered[key].result

    def _opened_after_move(self, key: AnswerKey) -> bool:
        return self.opened_before_move is not None and key.step >= self.opened_before_move

    def _is_begun(self, number: int) -> bool:
        has_taps = any(self.held[AnswerKey(number, final)].taps for final in (False, True))
        return has_taps and not self.ours.is_settled(number)

    def _write_plain(self, kind: str, step: int) -> None:
        self._write(Tap(Event(UUID(int=0), 0, kind, step, 0), took_ms=0))

    def _write(self, tap: Tap) -> None:
        self.seq += 1
        self.previous = self.new_id(self.seq, self.previous, tap.event.type, tap.event.step)
        elapsed_ms = self.ours.elapsed_ms + tap.took_ms
        event = tap.event._replace(id=self.previous, seq=self.seq, elapsed_ms=elapsed_ms)
        self.ours.apply(event)
        self.written.append(event)
