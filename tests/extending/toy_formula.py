"""A formula from outside the source tree: utility falls as the burden of a state's levels grows."""

from typing import ClassVar, Literal

from scoring.methods.arrays import Floats, Ints
from scoring.methods.formulas.expressions import Expression, LookUp, Per, Sum
from scoring.methods.formulas.formula import Formula, LevelTable, by_level


class Hyperbolic(Formula):
    kind: Literal["hyperbolic"] = "hyperbolic"
    rate: float
    burdens: LevelTable

    utility: ClassVar[Expression] = 1 / (
        1 + LookUp("rate") * Sum(LookUp("burdens", Per.LEVEL, "b", "each level's burden"))
    )

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.burdens))

    def unscaled(self, levels: Ints) -> Floats:
        pairs = zip(by_level(self.burdens), levels.T, strict=True)
        return 1 / (1 + self.rate * sum(row.take(column) for row, column in pairs))
