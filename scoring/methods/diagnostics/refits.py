"""The same analysis again: without one exclusion rule, or for some of the respondents."""

from collections.abc import Iterable, Mapping

import numpy as np

from elicitation.errors import InputError
from scoring.methods import fitting
from scoring.methods.arrays import Json, correlation
from scoring.methods.result import Fit
from scoring.methods.sample import FitError
from scoring.methods.states import spanning_states
from scoring.methods.valuations import Valuations
from scoring.methods.value_sets import ValueSet


def refit(
    fit: Fit,
    valuations: Valuations | None = None,
    changes: Mapping[str, str] | None = None,
    model: str | None = None,
) -> Fit:
    """Fit again with something changed, by the same method and with no bootstrap."""
    options = fit.options | {"method": "+".join(fit.methods), "bootstrap": "0"}
    table = fit.valuations if valuations is None else valuations
    return fitting.fit(table, model or fit.model, options | dict(changes or {}))


def compare_value_sets(first: ValueSet, second: ValueSet, limit: int = 10_000) -> Json:
    """First − second over all states, or over a seeded sample of `limit` where there are more.

    `points` holds up to 1,000 of the states, for a chart.
    """
    system = first.system
    if system.counts != second.system.counts:
        raise InputError("Value sets can be compared only if their systems have the same levels.")
    states = spanning_states(system, limit)
    a, b = first.score(states), second.score(states)
    shown = np.sort(np.random.RandomState(0).permutation(len(states))[:1000])
    return {
        "states": len(states),
        "system_states": system.size,
        "sampled": system.size > limit,
        "r": correlation(a, b),
        "mean_difference": float((a - b).mean()),
        "mean_absolute_difference": float(np.abs(a - b).mean()),
        "lowest_difference": float((a - b).min()),
        "highest_difference": float((a - b).max()),
        "points": [
            {"state": system.code(states[i].tolist()), "first": float(a[i]), "second": float(b[i])}
            for i in shown
        ],
    }


def _variant(fit: Fit, valuations: Valuations, changes: Mapping[str, str]) -> Json:
    try:
        other = refit(fit, valuations, changes)
    except FitError as error:
        return {"used": 0, "parameters": {}, "pits": None, "difference": None, "error": str(error)}
    difference = compare_value_sets(other.value_set, fit.value_set, limit=2000)
    del difference["points"]
    return {
        "used": len(other.used),
        "parameters": other.summary()["parameters"],
        "pits": float(other.score([other.value_set.system.pits])[0]),
        "difference": difference,
        "error": None,
    }


def without_each_rule(fit: Fit) -> list[Json]:
    """For each exclusion rule that is on, the result with that one off and its difference."""
    return [
        {"rule": step.rule, "label": step.label, "caught": step.caught}
        | _variant(fit, fit.valuations, {step.rule: "no"})
        for step in fit.flow
        if step.optional
    ]


def subgroups(fit: Fit, members: Mapping[str, Iterable[str]]) -> list[Json]:
    """For each named group of respondent ids, its result and its difference from the whole."""
    return [
        {"group": name} | _variant(fit, fit.valuations.of_respondents(respondents), {})
        for name, respondents in members.items()
    ]
