"""Narrowing a bracket on a grid, on either side of dead."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from elicitation.procedures.table import (
    ABOVE_FULL_HEALTH,
    Choice,
    Half,
    Offer,
    Outcome,
    SearchTable,
    compile_table,
    tidy,
)

Search = Literal["ping-pong", "bisection", "titration"]


def inward(grid: Sequence[float]) -> tuple[float, ...]:
    """Order a grid from both ends towards its middle, the top first."""
    rising = sorted(grid)
    return tuple(rising[i // 2] if i % 2 else rising[-1 - i // 2] for i in range(len(rising)))


@dataclass(frozen=True)
class Form:
    """One way of putting the question. A larger amount always makes the offer more attractive."""

    grid: tuple[float, ...]
    """In the order that ping-pong takes."""
    search: Search
    outcome: Callable[[float], Outcome]
    openers: tuple[float, ...] = ()
    """Asked first, whatever the search."""
    refused: float = -math.inf
    """An amount that is taken as refused without asking."""
    accepted: float = math.inf

    def next_amount(self, refused: float, accepted: float) -> float | None:
        for amount in self.openers:
            if refused < amount < accepted:
                return amount
        left = [amount for amount in self.grid if refused < amount < accepted]
        if not left:
            return None
        if self.search == "ping-pong":
            return left[0]
        return sorted(left)[-1 if self.search == "titration" else (len(left) - 1) // 2]


class _Bracket(NamedTuple):
    half: Half
    amount: float
    refused: float
    accepted: float
    again: bool = False


@dataclass(frozen=True)
class _Walk:
    better: Form
    worse: Form | None

    def form(self, half: Half) -> Form:
        return self.worse if half == "worse" and self.worse else self.better

    def enter(self, half: Half, refused: float, accepted: float) -> _Bracket | Outcome:
        form = self.form(half)
        amount = form.next_amount(refused, accepted)
        if amount is not None:
            return _Bracket(half, amount, refused, accepted)
        if math.isinf(refused) or math.isinf(accepted):
            edge = accepted if math.isinf(refused) else refused
            return form.outcome(edge).model_copy(update={"censored": True})
        return form.outcome(tidy((refused + accepted) / 2))

    def move(self, at: _Bracket, choice: Choice) -> _Bracket | Outcome:
        form = self.form(at.half)
        if choice == "same":
            return form.outcome(at.amount)
        if choice == "refuse":
            if at.half == "worse" or at.amount < max(form.grid):
                return self.enter(at.half, at.amount, at.accepted)
            if at.again:
                return form.outcome(at.amount).model_copy(update={"flags": (ABOVE_FULL_HEALTH,)})
            return at._replace(again=True)
        if self.worse and at.amount == 0:
            if at.half == "better":
                return self.enter("worse", self.worse.refused, self.worse.accepted)
            if self.worse.refused == 0:
                return self.enter("better", 0, self.better.accepted)
        return self.enter(at.half, at.refused, at.amount)


def bracket_table(
    better: Form, worse: Form | None = None, *, opens_worse: bool = False
) -> SearchTable:
    """Compile a search that crosses dead at most once, and never repeats the answer that did."""
    walk = _Walk(better, worse)

    def start(half: Half, refused: float) -> _Bracket:
        first = walk.enter(half, refused, walk.form(half).accepted)
        assert isinstance(first, _Bracket), "a grid has at least one offer"
        return first

    return compile_table(
        start("better", better.refused),
        lambda at: Offer(at.half, at.amount, at.again),
        walk.move,
        start("worse", -math.inf) if worse and opens_worse else None,
    )
