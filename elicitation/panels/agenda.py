"""A panel's day as a row of stops. The facilitator's place in it is one number."""

from collections.abc import Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from elicitation.protocols.dealing import with_second_sitting
from elicitation.protocols.pacing import is_discussed
from elicitation.protocols.plan import Plan
from elicitation.protocols.protocol import Protocol

Phase = Literal["lobby", "together", "alone", "answer", "reveal", "discuss", "revise", "end"]

REVEALED: tuple[Phase, ...] = ("reveal", "discuss", "revise")


class Stop(NamedTuple):
    phase: Phase
    first: int
    end: int
    """The steps from `first` to just before `end` are open. Their numbers are one plan's own."""
    sitting: int


def has_groups(protocol: Protocol) -> bool:
    return any(section.is_group for section in protocol.sections)


def stops_of(plan: Plan) -> list[Stop]:
    """Both sittings. Every plan of one protocol has the same phases in the same order."""
    if plan.recalled_at is None:
        plan = with_second_sitting(plan)
    second = plan.recalled_at or 0
    return [*_sitting(plan, 1, plan.entry, second), *_sitting(plan, 2, second, len(plan.steps))]


def _sitting(plan: Plan, sitting: int, start: int, end: int) -> Iterator[Stop]:
    def part(number: int) -> int | str | None:
        step = plan.steps[number]
        return number if is_discussed(step) else step.section if step.group else None

    yield Stop("lobby", start, start, sitting)
    for name, run in groupby(range(start, end), part):
        numbers = list(run)
        first, after = numbers[0], numbers[-1] + 1
        if isinstance(name, int):
            yield Stop("answer", first, after, sitting)
            yield from (Stop(phase, first, after, sitting) for phase in REVEALED)
        elif first < end - 1:
            yield Stop("together" if name else "alone", first, after, sitting)
    # The last steps stay open, so that closing the room cuts nobody short.
    yield Stop("end", first, end, sitting)
