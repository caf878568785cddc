"""The three shapes of scoring function. Each takes an (n, k) array of valid levels."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from elicitation.frozen import Frozen
from scoring.methods.arrays import Floats, Ints

Table = tuple[tuple[float, ...], ...]
"""For each attribute, a number for each level, level 1 first."""

_BLOCK = 16_384
"""Numbers worked on at once: few enough to stay in the processor's cache."""


def _blocks(count: int, size: int = _BLOCK) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


def _by_level(table: Table) -> list[Floats]:
    return [np.array((np.nan, *row)) for row in table]


class _Function(Frozen):
    full_health: float = Field(default=1.0, gt=0)
    """Multiplies every utility. It is 1 except on the whole-life scale of the equity adjustment."""


class Additive(_Function):
    """u = 1 − constant·[any problem] − any_worst·[any attribute at its worst] − Σ decrement."""

    kind: Literal["additive"] = "additive"
    decrements: Table
    constant: float = 0.0
    any_worst: float = 0.0

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.decrements))

    def utilities(self, levels: Ints) -> Floats:
        tables = _by_level(self.decrements)
        out = np.ones(len(levels))
        for block in _blocks(len(levels)):
            impaired = np.zeros(len(out[block]), dtype=bool)
            at_worst = impaired.copy()
            for table, column in zip(tables, levels[block].T, strict=True):
                out[block] -= table.take(column)
                impaired |= column > 1
                at_worst |= column == len(table) - 1
            out[block] -= self.constant * impaired + self.any_worst * at_worst
        return out * self.full_health


class LogLinear(_Function):
    """u = (Π weight − λ)/(1 − λ), with λ the `anchor`."""

    kind: Literal["loglinear"] = "loglinear"
    weights: Table
    anchor: float = Field(default=0.0, lt=1)

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.weights))

    def utilities(self, levels: Ints) -> Floats:
        tables = _by_level(self.weights)
        out = np.ones(len(levels))
        for block in _blocks(len(levels)):
            for table, column in zip(tables, levels[block].T, strict=True):
                out[block] *= table.take(column)
        return (out - self.anchor) / (1 - self.anchor) * self.full_health


class IndividualFunction(Frozen):
    """u = 1 − scale·D, where D = (Π max(0, 1 + c·c_j·d_j) − 1)/c, or Σ c_j·d_j when c = 0."""

    scale: float
    c: float = Field(ge=-1)
    corners: tuple[float, ...]
    """The c_j."""
    disutilities: Table
    """The d_j."""
    weight: float = Field(default=1.0, gt=0)


class Multiplicative(_Function):
    """The weighted mean of its members: one for a group's function, or one for each person."""

    kind: Literal["multiplicative"] = "multiplicative"
    members: tuple[IndividualFunction, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _members_are_alike(self) -> Self:
        counts = self.counts
        for member in self.members:
            if tuple(map(len, member.disutilities)) != counts or len(member.corners) != len(counts):
                raise ValueError("Each member needs a number for every attribute and level.")
        return self

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.members[0].disutilities))

    def utilities(self, levels: Ints) -> Floats:
        weights = np.array([member.weight for member in self.members])
        out = np.empty(len(levels))
        for block, losses in self.losses(levels):
            out[block] = 1 - (losses * weights).sum(axis=1) / weights.sum()
        return out * self.full_health

    def losses(self, levels: Ints) -> Iterator[tuple[slice, Floats]]:
        """Each member's 1 − u, as states by members, for one block of states after another."""
        c = np.array([member.c for member in self.members])
        scale = np.array([member.scale for member in self.members])
        tables = []
        for j in range(len(self.counts)):
            rows = np.array([(0, *m.disutilities[j]) for m in self.members]).T
            tables.append(floored(rows * np.array([m.corners[j] for m in self.members]), c).copy())
        for block in _blocks(len(levels), max(1, _BLOCK // len(c))):
            pairs = zip(tables, levels[block].T, strict=True)
            yield block, scale * combine([table.take(column, axis=0) for table, column in pairs], c)


def floored(terms: Floats, c: Floats) -> Floats:
    """Cap each c_j·d_j at −1/c, which floors its factor 1 + c·c_j·d_j at 0."""
    cap = np.full(c.shape, np.inf)
    np.divide(-1, c, out=cap, where=c < 0)
    return np.where(terms > cap, cap, terms)


def combine(terms: Sequence[Floats], c: Floats) -> Floats:
    """(Π(1 + c·term) − 1)/c, built up term by term so that it stays exact as c nears 0."""
    total = terms[0]
    for term in terms[1:]:
        total = total + term * (1 + c * total)
    return total


Function = Annotated[Additive | LogLinear | Multiplicative, Field(discriminator="kind")]
