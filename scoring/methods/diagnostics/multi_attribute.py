"""The reports of Torrance (1982) and of the UK HUI2 study, for a fit of either such model."""

from collections.abc import Mapping
from typing import TypedDict, final

import numpy as np

from elicitation.errors import InputError
from scoring.methods.arrays import TIE, Floats, Mask, number
from scoring.methods.diagnostics.refits import DifferenceByState, compare_value_sets, refit
from scoring.methods.diagnostics.validation import check_test_states, observed_means
from scoring.methods.formulas.multiplicative import (
    IndividualFunction,
    Multiplicative,
    combine,
    floored,
)
from scoring.methods.mapping import BothWays, Curve
from scoring.methods.result import Fit
from scoring.methods.sample import FitError
from scoring.methods.states import States, read_states, spanning_states


class Band(TypedDict):
    band: str
    respondents: int


class Banded(TypedDict):
    median: float | None
    bands: list[Band]


class BandedWeight(Banded):
    parameter: str
    name: str


class WeightDistribution(TypedDict):
    respondents: int
    weights: list[BandedWeight]
    c: Banded


class BeyondThePits(TypedDict):
    respondents: int
    beyond: int
    mean: float | None
    lowest: float | None
    highest: float | None
    values: list[float]


class StateRange(TypedDict):
    state: str
    utility: float
    lower: float
    upper: float


@final
class RangeOfUncertainty(TypedDict):
    exponent: float
    standard_error: float
    sampled: bool
    states: list[StateRange]


class CurvePoint(TypedDict):
    value: float
    utility: float


class MappedState(TypedDict):
    state: str
    value: float | None
    utility: float | None
    mapped: float | None


class MappingCurve(TypedDict):
    mapping: str
    estimated: bool
    monotone: bool
    curve: list[CurvePoint]
    states: list[MappedState]


def _require(fit: Fit) -> Multiplicative:
    if not isinstance(function := fit.estimate.function, Multiplicative):
        raise InputError(f"This report needs maut-individual or maut-mean, not {fit.model.name}.")
    return function


def _individual(fit: Fit) -> Fit:
    _require(fit)
    return fit if fit.model.name == "maut-individual" else refit(fit, model="maut-individual")


def _traders(fit: Fit) -> list[IndividualFunction]:
    return [member for member in _require(_individual(fit)).members if member.scale > 0]


def individual_against_mean(fit: Fit) -> DifferenceByState:
    """U1 − U2 among the same respondents."""
    individual = _individual(fit)
    mean = refit(fit, fit.dataset.of_respondents(individual.used), model="maut-mean")
    return compare_value_sets(individual.require_value_set(), mean.require_value_set())


def weight_distribution(fit: Fit) -> WeightDistribution:
    """The people in each band of c_j and of c, with medians, as in Torrance's Table VI."""
    members, attributes = _traders(fit), fit.dataset.system.attributes
    corners = np.array([member.corners for member in members]).reshape(-1, len(attributes))
    c = np.array([member.c for member in members])

    def summary(values: Floats, bands: Mapping[str, Mask]) -> Banded:
        return {
            "median": float(np.median(values)) if members else None,
            "bands": [{"band": band, "respondents": int(m.sum())} for band, m in bands.items()],
        }

    def weight_bands(x: Floats) -> dict[str, Mask]:
        return {
            "0": x == 0,
            "Under 0.5": (x > 0) & (x < 0.5),
            "0.5 to under 1": (x >= 0.5) & (x < 1),
            "1": x == 1,
        }

    weights: list[BandedWeight] = [
        {"parameter": f"c_{j}", "name": attribute.name, **summary(x, weight_bands(x))}
        for j, (attribute, x) in enumerate(zip(attributes, corners.T, strict=True), 1)
    ]
    bands = {"−1": c == -1, "Between −1 and 0": (c > -1) & (c < 0), "0": c == 0, "Above 0": c > 0}
    return {"respondents": len(members), "weights": weights, "c": summary(c, bands)}


def beyond_the_pits(fit: Fit) -> BeyondThePits:
    """D at their own worst state, where the pits is 1, for those who put a level below the last."""
    members = _traders(fit)
    beyond = [m for m in members if any(max(d) > d[-1] + TIE for d in m.disutilities)]
    values: list[float] = []
    if beyond:
        c = np.array([member.c for member in beyond])
        terms = np.array([np.multiply(m.corners, list(map(max, m.disutilities))) for m in beyond])
        values = sorted(combine(list(floored(terms.T, c)), c).tolist())
    return {
        "respondents": len(members),
        "beyond": len(values),
        "mean": float(np.mean(values)) if values else None,
        "lowest": min(values, default=None),
        "highest": max(values, default=None),
        "values": values,
    }


def range_of_uncertainty(
    fit: Fit, states: States | None = None, standard_error: float | None = None
) -> RangeOfUncertainty:
    """Torrance's `lower` and `upper` edges for each state: by default 200 at most, best first.

    `standard_error` replaces the mean of the valued states' own, for a table of means.
    """
    system, top = fit.dataset.system, _require(fit).full_health
    scale = top - float(fit.score([system.pits])[0])
    tests = check_test_states(fit)["states"]
    pairs = np.array([[top - t["predicted"], top - t["observed"]] for t in tests]).reshape(-1, 2)
    x, y = np.log(pairs[(pairs > TIE).all(axis=1)] / max(scale, TIE)).T
    if x @ x < TIE or x @ y <= 0:
        raise FitError(
            "The range of uncertainty needs a test state: one that is neither a corner nor the "
            "pits, and that people value between the pits and full health."
        )
    exponent = float(x @ y / (x @ x))
    if standard_error is None:
        errors = [state["se"] for state in observed_means(fit) if state["se"] is not None]
        if not errors:
            raise FitError("The range of uncertainty needs at least two respondents.")
        standard_error = float(np.mean(errors))
    levels, dead = read_states(spanning_states(system, 200) if states is None else states, system)
    utility = fit.score(levels)
    upper = top - scale * (np.maximum(top - utility, 0) / scale) ** exponent
    upper = np.minimum(upper + 2 * standard_error, top)
    lower = refit(fit, changes={"mapping": "none"}).score(levels) - 2 * standard_error
    edges = (np.column_stack([utility, lower, upper]) * ~dead[:, None] + 0.0).tolist()
    rows: list[StateRange] = [
        {"state": "dead" if gone else system.code(state), "utility": u, "lower": low, "upper": high}
        for state, gone, (u, low, high) in zip(levels.tolist(), dead, edges, strict=True)
    ]
    if states is None:
        rows.sort(key=lambda row: row["utility"], reverse=True)
    return {
        "exponent": exponent,
        "standard_error": standard_error,
        "sampled": states is None and system.size > 200,
        "states": rows,
    }


def mapping_curve(fit: Fit) -> MappingCurve:
    """The `curve` from value to utility, and the `states` that were valued both ways."""
    _require(fit)
    estimated = [fit.estimate.parameters.get(name) for name in ("mapping_a", "mapping_b")]
    known = tuple(coefficient for coefficient in estimated if coefficient is not None)
    curve = Curve(known) if known else Curve.parse(fit.options["mapping"])
    people = np.flatnonzero(fit.rows.present)
    both_ways = BothWays.gather(fit.rows, people)
    values, utilities = both_ways.means(fit.rows.respondent_weights()[people])
    mapped = 1 - curve(np.maximum(1 - values, 0))
    grid = np.arange(51) / 50
    return {
        "mapping": str(curve),
        "estimated": bool(known),
        "monotone": curve.monotone,
        "curve": [
            {"value": float(v), "utility": float(u)}
            for v, u in zip(grid, 1 - curve(1 - grid), strict=True)
        ],
        "states": [
            {"state": state, "value": number(v), "utility": number(u), "mapped": number(m)}
            for state, v, u, m in zip(both_ways.states, values, utilities, mapped, strict=True)
        ],
    }
