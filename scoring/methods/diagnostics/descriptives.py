"""Means that need no fit, over final answers, with a person's repeated answers averaged."""

from dataclasses import replace
from typing import TypedDict

import numpy as np

from elicitation.systems.system import DEAD
from elicitation.valuation import (
    HORIZON_METHODS,
    METHODS,
    PLACE_METHODS,
    READING_METHODS,
    UTILITY_METHODS,
)
from scoring.methods.arrays import TIE, Floats, group_means, groups, moments, number, ratio
from scoring.methods.durations import horizons
from scoring.methods.valuations import Valuations


class LevelValue(TypedDict):
    attribute: int
    name: str
    level: int
    wording: str
    n: int
    mean: float | None
    se: float | None


class StateValue(TypedDict):
    method: str
    duration: float | None
    state: str
    n: int
    mean: float | None
    se: float | None
    worse_than_dead: float | None


class Description(TypedDict):
    respondents: int
    valuations: int
    methods: dict[str, int]
    levels: list[LevelValue]
    states: list[StateValue]


class ValueBar(TypedDict):
    value: float
    count: int


class ValueDistribution(TypedDict):
    method: str
    n: int
    mean: float
    bars: list[ValueBar]
    below_minus_1: int
    shares: dict[str, float]


def counted_answers(valuations: Valuations) -> Valuations:
    final = valuations.final()
    return final.where(final.weight > 0)


def describe(valuations: Valuations) -> Description:
    """Counts, `levels` and `states`. For those whom a fit used, pass its `rows`."""
    final = counted_answers(valuations)
    counts = np.bincount(final.method, minlength=len(METHODS)).tolist()
    return {
        "respondents": int(final.present.sum()),
        "valuations": len(final),
        "methods": {method: n for method, n in zip(METHODS, counts, strict=True) if n},
        "levels": level_values(final),
        "states": state_values(final),
    }


def level_values(valuations: Valuations) -> list[LevelValue]:
    """Each level's mean value, with each person's level 1 at 1 and their last level at 0."""
    final = counted_answers(valuations)
    weights = final.respondent_weights()
    rows: list[LevelValue] = []
    for j, readings in enumerate(final.level_readings()):
        attribute = final.system.attributes[j]
        values = ratio(readings - readings[:, -1:], readings[:, :1] - readings[:, -1:])
        person, level = np.nonzero(~np.isnan(values))
        n, mean, se = moments(level, values[person, level], weights[person], readings.shape[1])
        rows += [
            {
                "attribute": j + 1,
                "name": attribute.name,
                "level": place + 1,
                "wording": attribute.levels[place],
                "n": int(n[place]),
                "mean": number(mean[place]),
                "se": number(se[place]),
            }
            for place in np.flatnonzero(n).tolist()
        ]
    return rows


def state_values(valuations: Valuations, *, equity: bool = False) -> list[StateValue]:
    """A row for each method, duration and state: `n`, `mean`, `se` and `worse_than_dead`.

    Thermometer readings are divided by 100, and a rank is a place. For both, worse than dead
    means below the person's own card for dead. With `equity`, utilities are multiplied by each
    person's horizon and durations are pooled.
    """
    final = counted_answers(valuations)
    if equity:
        horizon = horizons(final)
        final = replace(final, value=final.value * horizon, duration=np.zeros(len(final)))
        final = final.where(
            ~np.isnan(horizon) & final.by(*UTILITY_METHODS) & ~final.by(*HORIZON_METHODS)
        )
    rows = final.where(final.attribute == 0)
    question, first = rows.questions()
    ones = np.ones(len(rows))
    value, weight, below = (
        group_means(question, column, ones, len(first))
        for column in (rows.utility, rows.weight, _above_dead(rows))
    )
    group, examples = groups(rows.method[first], rows.duration[first], rows.state[first])
    n, mean, se = moments(group, value, weight, len(examples))
    known, worse = ~np.isnan(below), (below < -TIE).astype(float)
    share = group_means(group[known], worse[known], weight[known], len(examples))
    return [
        {
            "method": METHODS[rows.method[row]],
            "duration": float(rows.duration[row]) or None,
            "state": rows.states[rows.state[row]],
            "n": int(n[place]),
            "mean": number(mean[place]),
            "se": number(se[place]),
            "worse_than_dead": number(share[place]),
        }
        for place, row in enumerate(first[examples].tolist())
    ]


def _above_dead(rows: Valuations) -> Floats:
    """How much better than dead each answer is, or NaN where the person did not place dead."""
    above = rows.utility
    for method in (*READING_METHODS, *PLACE_METHODS):
        dead = rows.grid([method], [DEAD])[rows.respondent, 0]
        gap = dead - rows.utility if method in PLACE_METHODS else rows.utility - dead
        above = np.where(rows.by(method), gap, above)
    return above


def value_distribution(valuations: Valuations) -> list[ValueDistribution]:
    """For each method, a histogram of the values of living states, and the shares at its landmarks.

    Bars are 0.05 wide and centred on multiples of it. Raw values below −1 are counted apart.
    """
    final = counted_answers(valuations)
    histograms: list[ValueDistribution] = []
    for method in METHODS:
        values = final.utility[final.by(method) & final.living]
        if method in PLACE_METHODS or not len(values):
            continue
        lowest = -20 if values.min() < 0 else 0
        # Single precision, as in Stata's files, stores a midpoint such as 0.325 on either side.
        drawn = np.minimum(values[values >= -1], 1).round(6)
        bars = np.floor(drawn * 20 + 0.5 + TIE).astype(int)
        counts = np.bincount(bars - lowest, minlength=21 - lowest).tolist()
        landmarks = {"at_1": 1, "at_0": 0, "at_minus_1": -1}
        histograms.append(
            {
                "method": method,
                "n": len(values),
                "mean": float(values.mean()),
                "bars": [{"value": i / 20, "count": n} for i, n in enumerate(counts, lowest)],
                "below_minus_1": int((values < -1).sum()),
                "shares": {"negative": float((values < 0).mean())}
                | {name: float((np.abs(values - x) < TIE).mean()) for name, x in landmarks.items()},
            }
        )
    return histograms
