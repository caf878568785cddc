"""The diagnostics of one fit. Most refit it many times, so they belong on the slow queue."""

from collections.abc import Callable
from functools import partial

from elicitation.errors import InputError
from scoring.methods.arrays import Json
from scoring.methods.bootstrap import Progress
from scoring.methods.diagnostics import (
    consistency,
    descriptives,
    multi_attribute,
    refits,
    validation,
)
from scoring.methods.result import Fit
from scoring.results.contents.answers import most_valued
from scoring.results.contents.data import Groupings

MOST_GROUPS = 30


def run_checks(fit: Fit, groupings: Groupings, progress: Progress) -> Json:
    """Each check by name, or `{"error": why}` for one that these data cannot support."""
    checks: dict[str, Callable[[], Json]] = {
        "observed": partial(validation.observed_against_predicted, fit),
        "rules": lambda: {"variants": refits.without_each_rule(fit)},
        "reversals": partial(_reversals, fit),
        "subgroups": lambda: _subgroups(fit, groupings, within),
        "cross_validation": lambda: validation.cross_validate(fit, progress=within),
    }
    if fit.value_set.function.kind == "multiplicative":
        checks |= {
            "levels": lambda: {"levels": descriptives.level_values(fit.rows)},
            "test_states": partial(validation.check_test_states, fit),
            "weights": partial(multi_attribute.weight_distribution, fit),
            "u1_u2": partial(multi_attribute.individual_against_mean, fit),
            "beyond": lambda: multi_attribute.beyond_the_pits(fit) | {"values": []},
            "mapping": partial(multi_attribute.mapping_curve, fit),
            "range": partial(multi_attribute.range_of_uncertainty, fit),
        }
    found: Json = {}

    def within(done: int, total: int) -> None:
        progress(len(found) * total + done, len(checks) * total)

    for name, check in checks.items():
        try:
            found[name] = check()
        except InputError as error:
            found[name] = {"error": str(error)}
        if "figures" in found[name]:
            found[name]["states"] = most_valued(found[name]["states"])
        progress(len(found), len(checks))
    summary = fit.summary()
    return found | {
        "used": summary["respondents"]["used"],
        "parameters": summary["parameters"],
        "labels": fit.details()["labels"],
        "pits": float(fit.score([fit.value_set.system.pits])[0]),
    }


def _reversals(fit: Fit) -> Json:
    counts = consistency.reversal_counts(fit.valuations, fit.methods, fit.options["reversal-pairs"])
    del counts["respondents"]
    return counts


def _subgroups(fit: Fit, groupings: Groupings, progress: Progress) -> Json:
    divisions = []
    for done, (name, groups) in enumerate(groupings.items(), 1):
        if len(groups) > 1:
            largest = sorted(groups, key=lambda group: -len(groups[group]))[:MOST_GROUPS]
            chosen = {group: codes for group, codes in groups.items() if group in largest}
            variants = refits.subgroups(fit, chosen)
            divisions.append({"name": name, "groups": variants, "of": len(groups)})
        progress(done, len(groupings))
    return {"divisions": divisions}
