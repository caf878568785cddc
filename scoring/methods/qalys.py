"""Quality-adjusted life years of a sequence of states."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from elicitation.errors import InputError
from elicitation.systems.system import DEAD
from scoring.methods.arrays import Floats
from scoring.methods.bootstrap import Interval, Replicates
from scoring.methods.value_sets import ValueSet


class SpellUtility(TypedDict):
    state: str
    years: float
    utility: float
    plain: float
    discounted: float


class QalyTotal(NamedTuple):
    total: float
    interval: Interval | None


class Qalys(NamedTuple):
    spells: list[SpellUtility]
    plain: QalyTotal
    discounted: QalyTotal


def present_years(years: Floats, rate: float) -> Floats:
    """Each spell's ∫(1 + rate)^−t dt, so that splitting a spell in two changes nothing."""
    if not (force := math.log1p(rate)):
        return years
    starts = np.cumsum(years) - years
    return np.asarray(np.exp(-force * starts) * -np.expm1(-force * years) / force)


def count_qalys(
    value_set: ValueSet,
    replicates: Replicates | None,
    spells: Sequence[tuple[str, float]],
    rate: float,
) -> Qalys:
    """`spells` are stored codes with their years, in order. `rate` is a year's, as in 0.035."""
    if value_set.function.full_health != 1:
        raise InputError(
            "These utilities are on a whole-life scale. They are not weights per year, so "
            "multiplying them by years gives no QALYs."
        )
    states = [state for state, _ in spells]
    if DEAD in states and set(states[states.index(DEAD) :]) != {DEAD}:
        raise InputError("No state can follow dead.")
    years = np.array([length for _, length in spells], dtype=float)
    utilities, present = value_set.score(states), present_years(years, rate)

    def total(weights: Floats) -> QalyTotal:
        interval = replicates.total_interval(value_set, states, weights) if replicates else None
        return QalyTotal(float(utilities @ weights), interval)

    columns = np.column_stack([years, utilities, utilities * years, utilities * present]).tolist()
    rows: list[SpellUtility] = [
        {"state": state, "years": length, "utility": u, "plain": plain, "discounted": discounted}
        for state, (length, u, plain, discounted) in zip(states, columns, strict=True)
    ]
    return Qalys(rows, total(years), total(present))
