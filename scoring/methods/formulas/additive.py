"""A decrement for each level, taken from 1."""

from typing import ClassVar, Literal

import numpy as np

from scoring.methods.arrays import Floats, Ints
from scoring.methods.formulas.expressions import (
    LEVEL,
    WORST,
    AnyAttribute,
    Expression,
    LookUp,
    Per,
    Sum,
    Worded,
    operation,
)
from scoring.methods.formulas.formula import Formula, LevelTable, blocks, by_level


class Additive(Formula):
    """u = 1 − constant·[any problem] − any_worst·[any attribute at its worst] − Σ decrement."""

    kind: Literal["additive"] = "additive"
    decrements: LevelTable
    constant: float = 0.0
    any_worst: float = 0.0

    utility: ClassVar[Expression] = 1 - Worded(
        "the sum of the decrements that apply to the state",
        Sum(LookUp("decrements", Per.LEVEL))
        + LookUp("constant") * AnyAttribute(operation(">", LEVEL, 1))
        + LookUp("any_worst") * AnyAttribute(operation("==", LEVEL, WORST)),
    )

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.decrements))

    def unscaled(self, levels: Ints) -> Floats:
        tables = by_level(self.decrements)
        out = np.ones(len(levels))
        for block in blocks(len(levels)):
            impaired = np.zeros(len(out[block]), dtype=bool)
            at_worst = impaired.copy()
            for table, column in zip(tables, levels[block].T, strict=True):
                out[block] -= table.take(column)
                impaired |= column > 1
                at_worst |= column == len(table) - 1
            out[block] -= self.constant * impaired + self.any_worst * at_worst
        return out
