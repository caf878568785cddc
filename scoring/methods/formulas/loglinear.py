"""A product of one weight for each level."""

from collections.abc import Mapping
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from scoring.methods.arrays import Floats, Ints
from scoring.methods.formulas.expressions import Expression, LookUp, Per, Product
from scoring.methods.formulas.formula import Formula, LevelTable, blocks, by_level

_WEIGHT = LookUp("weights", Per.LEVEL, symbol="y", meaning="each level's weight")
_ANCHOR = LookUp("anchor", symbol="λ", meaning="Πy at the pits")


class LogLinear(Formula):
    """u = (Π weight − λ)/(1 − λ), with λ the `anchor`."""

    kind: Literal["loglinear"] = "loglinear"
    weights: LevelTable
    anchor: float = Field(default=0.0, lt=1)

    utility: ClassVar[Expression] = (Product(_WEIGHT) - _ANCHOR) / (1 - _ANCHOR)
    without_rescaling: ClassVar[Mapping[str, float]] = {"anchor": 0}

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.weights))

    def unscaled(self, levels: Ints) -> Floats:
        tables = by_level(self.weights)
        out = np.ones(len(levels))
        for block in blocks(len(levels)):
            for table, column in zip(tables, levels[block].T, strict=True):
                out[block] *= table.take(column)
        return (out - self.anchor) / (1 - self.anchor)
