"""How far two value sets on one system agree."""

from typing import TypedDict

import numpy as np

from elicitation.errors import InputError
from scoring.methods.arrays import TIE, Floats
from scoring.methods.states import spanning_states
from scoring.methods.value_sets import ValueSet

MOST_STATES = 10_000
"""A larger system is compared on a seeded uniform sample of this many."""

_ABSURD = 1e6


class StateGap(TypedDict):
    state: str
    ours: float
    theirs: float
    difference: float


class UtilitySummary(TypedDict):
    mean: float
    pits: float
    below_dead: float


class Agreement(TypedDict):
    sampled: bool
    states: list[StateGap]
    mean_difference: float
    mean_absolute: float
    within: float
    r: float | None
    ours: UtilitySummary
    theirs: UtilitySummary


def agreement(ours: ValueSet, theirs: ValueSet) -> Agreement:
    """A difference is ours − theirs. `states` come with the largest difference first."""
    system = ours.system
    if theirs.system.counts != system.counts:
        raise InputError(
            f"That value set is on another system. Its attributes have "
            f"{list(theirs.system.counts)} levels, and these have {list(system.counts)}."
        )
    levels = spanning_states(system, MOST_STATES)
    with np.errstate(all="ignore"):
        a, b = ours.score(levels), theirs.score(levels)
        ends = [each.score([system.pits])[0] for each in (ours, theirs)]
    if not (np.abs([*b, ends[1]]) < _ABSURD).all():
        raise InputError("That value set gives numbers too large to be utilities.")
    gaps = a - b
    order = np.argsort(-np.abs(gaps), kind="stable")
    rows = np.column_stack([a, b, gaps])[order].tolist()
    return {
        "sampled": len(levels) < system.size,
        "states": [
            {"state": system.code(state), "ours": x, "theirs": y, "difference": gap}
            for state, (x, y, gap) in zip(levels[order].tolist(), rows, strict=True)
        ],
        "mean_difference": float(gaps.mean()),
        "mean_absolute": float(np.abs(gaps).mean()),
        "within": float((np.abs(gaps) <= 0.05 + TIE).mean()),
        "r": float(np.corrcoef(a, b)[0, 1]) if min(a.std(), b.std()) > TIE else None,
        "ours": _describe(a, ends[0]),
        "theirs": _describe(b, ends[1]),
    }


def _describe(utilities: Floats, pits: float) -> UtilitySummary:
    below = float((utilities < -TIE).mean())
    return {"mean": float(utilities.mean()), "pits": float(pits), "below_dead": below}
