"""An analysis's function and its parameters."""

from collections.abc import Iterator
from typing import Any

from elicitation.systems.system import System
from elicitation.valuation import METHOD_TITLES
from scoring.methods.arrays import Row
from scoring.methods.exhibits.exhibit import (
    Exhibit,
    ExhibitTable,
    Heading,
    rounded,
    worded,
)
from scoring.methods.exhibits.levels import LADDER_AXIS, LEVEL, Series, level_chart, level_labels
from scoring.methods.formulas.registry import formula_named
from scoring.methods.model import Model
from scoring.methods.record_sentences import idle_sentences, record_sentences
from scoring.results.contents.stored import StoredFit, has_value_set, stored_record
from scoring.results.exhibits.reliability import duration_exhibit

PARAMETER = Heading("Parameter", "label", "text")
ESTIMATE = (Heading("Estimate", "estimate", "fine"), Heading("Std. error", "se", "fine"))

_CAPITALS = {"me", "mse", "mae", "rmse", "aic", "bic", "icc"}


def formula(model: Model, content: StoredFit) -> str:
    words = formula_named(content["shape"]).equation(rescaled=content.get("rescaled", True))
    if model.equation_note:
        words += f" {model.equation_note}"
    if "full_health" in content["parameters"]:
        words += " It is then multiplied by the utility of full health on the whole-life scale."
    return words


def parameter_rows(content: StoredFit) -> list[Row]:
    labels = content["details"]["labels"]
    return [{**each, "label": labels[name]} for name, each in content["parameters"].items()]


def function_exhibit(system: System, model: Model, content: StoredFit) -> Exhibit:
    facts = {"Respondents used": worded(content["used"], "count")}
    if content["used_unfinished"]:
        facts["Of them, unfinished"] = worded(content["used_unfinished"], "count")
    facts["Excluded"] = worded(content["excluded"], "count")
    if content["unfinished"]:
        facts["Unfinished, not used"] = worded(content["unfinished"], "count")
    table = ExhibitTable([PARAMETER, *ESTIMATE], parameter_rows(content))
    if not has_value_set(content):
        # One of its warnings says so.
        return Exhibit("function", "The estimates", "", None, table, facts, content["warnings"])
    facts[f"Pits state, {system.code(system.pits)}"] = worded(content["pits"])
    return Exhibit(
        "function",
        "The function",
        formula(model, content),
        level_chart(system, LADDER_AXIS, [Series("", content["ladder"])]),
        table,
        facts,
        content["warnings"],
    )


def function_exhibits(system: System, model: Model, content: StoredFit) -> Iterator[Exhibit]:
    yield function_exhibit(system, model, content)
    figures, details = dict(content["figures"]), content["details"]
    test = figures.pop("duration_test", None)
    if record := stored_record(content):
        facts = {"Method": " and ".join(METHOD_TITLES[m] for m in record.methods)}
    else:
        facts = {"Method": " or ".join(METHOD_TITLES[m] for m in details["method"].split("+"))}
    if details["duration"]:
        facts["Duration"] = f"{details['duration']:g} years"
    for name, value in figures.items():
        if label := model.figure_labels.get(name, _label(name)):
            facts[label] = _figure(value)
    if merged := details.get("merged"):
        facts["Merged with the level before"] = "; ".join(
            details["labels"].get(m, m) for m in merged
        )
    yield Exhibit("fit", "About the fit", facts=facts)
    if test:
        yield duration_exhibit(test)
    if not has_value_set(content):
        return
    rows = zip(level_labels(system), content["ladder"], strict=True)
    yield Exhibit(
        "one-attribute",
        "One attribute at a time",
        "The utilities that the chart above draws: every other attribute is at its best.",
        table=ExhibitTable(
            [LEVEL, Heading("Utility", "utility")],
            [{"label": label, "utility": utility} for label, utility in rows],
        ),
    )


def record_exhibit(model: Model, content: StoredFit) -> Exhibit:
    if not (record := stored_record(content)):
        return Exhibit("record", "What was done", missing="It will be known after the next fit.")
    done = " ".join(record_sentences(record))
    return Exhibit("record", "What was done", done, warnings=idle_sentences(model, record))


def _label(name: str) -> str:
    words = " ".join(word.upper() if word in _CAPITALS else word for word in name.split("_"))
    return words[0].upper() + words[1:]


def _figure(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return worded(value, "count" if isinstance(value, int) else "fine")
    return rounded(worded(value, "text"))
