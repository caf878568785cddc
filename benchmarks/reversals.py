"""A fit that counts reversals, beside the same fit without."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from benchmarks.figures import Figure, seconds, span
from elicitation.systems.system import System
from elicitation.valuation import ValuationRow
from scoring.methods.dataset import Dataset
from scoring.methods.fitting import FitError, fit
from scoring.methods.reversals import MOST_STATES
from scoring.methods.states import spanning_states
from scoring.methods.valuations import Valuations

SYSTEM = System.from_counts([5] * 7)
SHAPES = ((6000, 13), (300, 243), (15, MOST_STATES), (1, MOST_STATES), (1, SYSTEM.size))
"""People, and the states that each values."""


def measure() -> Iterator[Figure]:
    for people, states in SHAPES:
        table = _simulated(people, states)
        plain = seconds(partial(fit, Dataset(table), "ols"), 7)
        ours = seconds(partial(_count, table), 7)
        refused = ", refused" if states > MOST_STATES else ""
        yield Figure(
            f"max-reversals on {people:,} × {states:,} states{refused}",
            f"{span(ours)} ({ours / plain:.2g}× the time)",
            f"{span(plain)}, a plain fit",
            "at most 5×",
            ours <= 5 * plain,
        )


def _count(table: Valuations) -> None:
    with suppress(FitError):
        fit(Dataset(table), "ols", {"max-reversals": 10**6})


def _simulated(people: int, states: int) -> Valuations:
    draw = np.random.default_rng(1)
    codes = [SYSTEM.code(state) for state in spanning_states(SYSTEM, SYSTEM.size).tolist()]
    rows = [
        ValuationRow(str(person), "tto", draw.random(), codes[place])
        for person in range(people)
        for place in draw.choice(len(codes), states, replace=False)
    ]
    return Valuations.from_rows(rows, SYSTEM)
