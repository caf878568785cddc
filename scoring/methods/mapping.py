"""The curve from a thermometer's disvalue to a disutility, given or estimated."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from elicitation.systems.system import DEAD
from elicitation.valuation import CHOICE_METHODS
from scoring.methods.arrays import TIE, Floats, Ints, column_means, ratio
from scoring.methods.exclusions import twice_valued_states
from scoring.methods.options import Option, decimal, spell
from scoring.methods.sample import FitError
from scoring.methods.valuations import Valuations

ESTIMATED = ("power", "cubic")


@dataclass(frozen=True)
class Curve:
    """Disutility = disvalue^A, or u = A(v − v³) + B(v² − v³) + v³. With no numbers, the same."""

    coefficients: tuple[float, ...] = ()

    @classmethod
    def parse(cls, text: str) -> Self:
        kind, _, rest = text.replace(" ", "").partition(":")
        parts = rest.split(";" if ";" in rest or kind == "power" else ",") if rest else []
        numbers = tuple(map(decimal, parts))
        if (kind, len(numbers)) not in (("none", 0), ("power", 1), ("cubic", 2)):
            raise ValueError(text)
        if any(abs(x) > 100 for x in numbers) or (kind == "power" and numbers[0] <= 0):
            raise ValueError(text)
        return cls(numbers)

    def __str__(self) -> str:
        kind = ("none", "power:", "cubic:")[len(self.coefficients)]
        return kind + ",".join(map(spell, self.coefficients))

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(("mapping_a", "mapping_b"), self.coefficients, strict=False))

    def __call__(self, disvalue: Floats) -> Floats:
        if len(self.coefficients) < 2:
            return np.power(disvalue, self.coefficients[0] if self.coefficients else 1)
        (a, b), v = self.coefficients, 1 - disvalue
        return np.maximum(1 - (a * (v - v**3) + b * (v**2 - v**3) + v**3), 0)

    @property
    def monotone(self) -> bool:
        """Whether a better reading always gives a better utility, between the scale's ends."""
        if len(self.coefficients) < 2:
            return True
        a, b = self.coefficients
        bend = 3 * (1 - a - b)
        turn = min(max(-b / bend, 0), 1) if bend else 0
        return all(a + 2 * b * v + bend * v**2 >= 0 for v in (0, turn, 1))


OPTION = Option(
    "mapping",
    "Thermometer to utility",
    "The curve that turns thermometer readings into utilities. Plain power or cubic estimates it "
    "from the states that were valued both on the thermometer and by a choice.",
    "power:1.6",
    accepts="none, power, cubic, power:A as in power:1.6, or cubic:A,B as in cubic:3.183,-4.901",
    read=lambda text: text if text in ESTIMATED else str(Curve.parse(text)),
)


@dataclass(frozen=True)
class BothWays:
    """The states valued both ways, respondents by states, from dead at 0 to full health at 1."""

    states: list[str]
    values: Floats
    utilities: Floats

    @classmethod
    def gather(cls, table: Valuations, respondents: Ints) -> Self:
        states = twice_valued_states(table)
        best = table.system.code(table.system.full_health)
        readings = table.grid(["vas"], [best, DEAD, *states])[respondents]
        top, dead = np.nan_to_num(readings[:, :1], nan=1), readings[:, 1:2]
        if np.isnan(dead).all():
            dead = np.zeros_like(dead)
        values = ratio(readings[:, 2:] - dead, top - dead)
        return cls(states, values, table.grid(CHOICE_METHODS, states)[respondents])

    def means(self, weights: Floats) -> tuple[Floats, Floats]:
        return column_means(self.values, weights), column_means(self.utilities, weights)

    def curve(self, option: str, weights: Floats) -> Curve:
        if option not in ESTIMATED:
            return Curve.parse(option)
        return estimate_curve(option, *self.means(weights))


def estimate_curve(kind: str, values: Floats, utilities: Floats) -> Curve:
    """Least squares without an intercept (McCabe, Stevens and Brazier, Tables 4 and 6)."""
    known = ~np.isnan(values + utilities)
    v, u = values[known], utilities[known]
    if kind == "power":
        logged = (v < 1 - TIE) & (u < 1 - TIE)
        x, y = np.log(1 - v[logged])[:, None], np.log(1 - u[logged])
    else:
        x, y = np.column_stack([v - v**3, v**2 - v**3]), u - v**3
    if len(y) < x.shape[1] or np.linalg.matrix_rank(x, TIE) < x.shape[1]:
        needed = "one state" if kind == "power" else "two states of different value"
        raise FitError(
            f"To estimate a {kind} mapping, at least {needed} between dead and full health must "
            "be valued both on the thermometer and by a gamble or trade-off. Or give the "
            "mapping, as in mapping=power:1.6."
        )
    coefficients = tuple(np.linalg.lstsq(x, y)[0].tolist())
    if kind == "power" and coefficients[0] <= 0:
        raise FitError(
            "The estimated power mapping runs backwards: the states that are better on the "
            "thermometer have worse utilities. Give the mapping, as in mapping=power:1.6."
        )
    return Curve(coefficients)
