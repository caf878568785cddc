"""The multi-attribute function of Torrance (1982), for a group or for each person."""

from collections.abc import Iterator, Sequence
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from elicitation.frozen import Frozen
from scoring.methods.arrays import Floats, Ints
from scoring.methods.formulas.expressions import Compounded, Expression, LookUp, Per, WeightedMean
from scoring.methods.formulas.formula import BLOCK, Formula, LevelTable, blocks

_SCALE = LookUp("scale", symbol="(1 − pits)")
_C = LookUp("c", meaning="the interaction")
_CORNER = LookUp("corners", Per.ATTRIBUTE, symbol="weight")
_DISUTILITY = LookUp("disutilities", Per.LEVEL, symbol="d", meaning="each level's disutility")


class IndividualFunction(Frozen):
    """u = 1 − scale·D, where D = (Π max(0, 1 + c·c_j·d_j) − 1)/c, or Σ c_j·d_j when c = 0."""

    scale: float
    c: float = Field(ge=-1)
    corners: tuple[float, ...]
    """The c_j."""
    disutilities: LevelTable
    """The d_j."""
    weight: float = Field(default=1.0, gt=0)


class Multiplicative(Formula):
    """The weighted mean of its members: one for a group's function, or one for each person."""

    kind: Literal["multiplicative"] = "multiplicative"
    members: tuple[IndividualFunction, ...] = Field(min_length=1)

    utility: ClassVar[Expression] = 1 - WeightedMean(
        "members", LookUp("weight"), _SCALE * Compounded(_CORNER * _DISUTILITY, _C)
    )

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

    def unscaled(self, levels: Ints) -> Floats:
        weights = np.array([member.weight for member in self.members])
        out = np.empty(len(levels))
        for block, losses in self.losses(levels):
            out[block] = 1 - (losses * weights).sum(axis=1) / weights.sum()
        return out

    def losses(self, levels: Ints) -> Iterator[tuple[slice, Floats]]:
        """Each member's 1 − u, as states by members, for one block of states after another."""
        c = np.array([member.c for member in self.members])
        scale = np.array([member.scale for member in self.members])
        tables = []
        for j in range(len(self.counts)):
            rows = np.array([(0, *m.disutilities[j]) for m in self.members]).T
            tables.append(floored(rows * np.array([m.corners[j] for m in self.members]), c).copy())
        for block in blocks(len(levels), max(1, BLOCK // len(c))):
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
