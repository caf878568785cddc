"""A search as data: offers, and where each choice leads."""

from collections.abc import Callable, Hashable
from typing import Any, Literal, NamedTuple, TypeVar

from elicitation.frozen import Frozen

Choice = Literal["accept", "refuse", "same"]
"""`accept` takes the option whose amount varies, `refuse` the one that stays put."""

CHOICES: tuple[Choice, ...] = ("accept", "refuse", "same")

Half = Literal["better", "worse"]
"""Whether an offer is put in the ordinary form, or in the worse-than-dead one."""

HALVES: tuple[Half, ...] = ("better", "worse")

ABOVE_FULL_HEALTH = "above-full-health"


class Outcome(Frozen):
    amount: float
    """The chance in percent, or the years, at which the two options are held equal."""
    value: float
    form: str = ""
    raw_value: float | None = None
    censored: bool = False
    flags: tuple[str, ...] = ()


class Offer(NamedTuple):
    half: Half
    amount: float
    again: bool = False


class Node(Frozen):
    half: Half
    amount: float
    again: bool = False
    """The last choice could not move the offer, so it is put once more."""
    next: dict[Choice, int | Outcome]


class SearchTable(Frozen):
    nodes: tuple[Node, ...]
    """An offer is named by its place here. The search starts at 0."""
    start_worse: int | None = None
    """Where a search starts when it opens in the worse-than-dead form."""


StoredTable = dict[str, Any] | float
"""A table as JSON, or a number from which its kind makes it."""

Position = TypeVar("Position", bound=Hashable)


def compile_table(
    start: Position,
    offer: Callable[[Position], Offer],
    move: Callable[[Position, Choice], Position | Outcome],
    start_worse: Position | None = None,
) -> SearchTable:
    """Visit every position that some run of choices reaches."""
    positions = [start] if start_worse is None else [start, start_worse]
    numbers = {position: number for number, position in enumerate(positions)}

    def number_of(target: Position | Outcome) -> int | Outcome:
        if isinstance(target, Outcome):
            return target
        if target not in numbers:
            numbers[target] = len(positions)
            positions.append(target)
        return numbers[target]

    nodes = []
    for position in positions:  # Grows while it is walked.
        half, amount, again = offer(position)
        edges = {choice: number_of(move(position, choice)) for choice in CHOICES}
        nodes.append(Node(half=half, amount=amount, again=again, next=edges))
    return SearchTable(nodes=tuple(nodes), start_worse=None if start_worse is None else 1)


def tidy(number: float) -> float:
    """Drop binary noise and the sign of zero, so that 0.1 + 0.2 is stored and shown as 0.3."""
    return round(number, 12) + 0.0
