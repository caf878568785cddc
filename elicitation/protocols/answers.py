"""A log's answers, each with the events that it consists of, so that two logs can be compared."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.procedures.events import Event
from elicitation.procedures.table import SearchTable
from elicitation.protocols.plan import Plan
from elicitation.protocols.replay import Replay


class AnswerKey(NamedTuple):
    step: int
    final: bool
    """The answer after a discussion, which is compared apart from the one before it."""


class Tap(NamedTuple):
    event: Event
    took_ms: int
    """Spent on the step since the tap before it that stands, so undone work is included."""


class TappedAnswer(NamedTuple):
    taps: tuple[Tap, ...] = ()
    """Those that were neither undone nor cleared by a redo."""
    result: object = None
    """What they come to. None until the answer is finished."""

    @property
    def said(self) -> list[tuple[object, ...]]:
        """The taps without their ids and times, which differ between a branch and its copy."""
        events = (tap.event for tap in self.taps)
        return [(x.type, x.offer, x.choice, x.card, x.position, x.answer) for x in events]


def _halves(events: Iterable[tuple[Event, int]]) -> Iterator[tuple[tuple[Event, int], bool]]:
    """Each of one step's events, and whether it is part of the answer after the discussion."""
    reconsidered = False
    for event, step_ms in events:
        reconsidered = reconsidered or event.type in ("stand", "revise")
        # An entry for a search says which it is. One for a question holds the answer there.
        yield (event, step_ms), event.answer is True if event.type == "enter" else reconsidered


class TappedReplay(Replay):
    """A replay that remembers which events stand."""

    def __init__(
        self, plan: Plan, tables: Mapping[str, SearchTable], log: Iterable[Event] = ()
    ) -> None:
        self._standing: list[tuple[Event, int]] = []
        super().__init__(plan, tables, log)

    def apply(self, event: Event) -> None:
        super().apply(event)
        if event.type == "undo":
            self._standing.pop()
        elif event.type not in ("keep", "pause", "resume", "go"):
            self._standing.append((event, self.step_ms[event.step]))

    def apply_while_legal(self, events: Iterable[Event]) -> bool:
        """For a branch, which nothing has checked. Gives whether all of them were."""
        try:
            for event in events:
                self.apply(event)
        except InputError:
            return False
        return True

    def answers(self) -> defaultdict[AnswerKey, TappedAnswer]:
        by_step: dict[int, list[tuple[Event, int]]] = defaultdict(list)
        for event, step_ms in self._standing:
            if event.type == "redo":
                for number in self.cleared_by_redo(event.step):
                    by_step.pop(number, None)
            elif event.type == "clear":
                earlier = by_step[event.step] if event.answer else []
                by_step[event.step] = [x for x, final in _halves(earlier) if not final]
            else:
                by_step[event.step].append((event, step_ms))
        taps: dict[AnswerKey, list[Tap]] = defaultdict(list)
        for number, events in by_step.items():
            before_ms = 0
            for (event, step_ms), final in _halves(events):
                taps[AnswerKey(number, final)].append(Tap(event, step_ms - before_ms))
                before_ms = step_ms
        found = {key: TappedAnswer(tuple(own), self._result(key)) for key, own in taps.items()}
        return defaultdict(TappedAnswer, found)

    def _result(self, key: AnswerKey) -> object:
        work = self.work[key.step]
        if work.first and not key.final:
            return work.first.outcome
        if not work.done:
            return None
        return work.outcome or (dict(work.placed), work.flagged, work.answer)
