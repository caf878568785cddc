"""An analysis's function and its parameters."""

from collections.abc import Iterator
from typing import Any

from elicitation.systems.system import System
from elicitation.valuation import METHOD_TITLES
from scoring.methods.arrays import Json
from scoring.methods.exhibits.exhibit import Exhibit, ExhibitTable, Heading, rounded, worded
from scoring.methods.exhibits.levels import LADDER_AXIS, LEVEL, Series, level_chart, level_labels
from scoring.methods.formulas.registry import formula_named
from scoring.methods.record_sentences import idle_sentences, record_sentences
from scoring.results.contents.fits import stored_record
from scoring.results.exhibits.reliability import duration_exhibit

PARAMETER = Heading("Parameter", "label", "text")
ESTIMATE = (Heading("Estimate", "estimate", "fine"), Heading("Std. error", "se", "fine"))

_FIGURES = {
    "back_off": "Back-off used",
    "clipped": "People with a value clipped",
    "floored": "People with a factor floored at 0",
    "traded_nothing": "People who traded nothing",
}
_CAPITALS = {"me", "mse", "mae", "rmse", "aic", "bic", "icc"}


def formula(model: str, content: Json) -> str:
    parameters = content["parameters"]
    words = formula_named(content["shape"]).equation(rescaled=content.get("rescaled", True))
    if model == "maut-individual":
        words += (
            " Each person has their own, and the value set is the mean of them. "
            "The table gives mean parameters, and the median c."
        )
    if "full_health" in parameters:
        words += " It is then multiplied by the utility of full health on the whole-life scale."
    return words


def parameter_rows(content: Json) -> list[Json]:
    labels = content["details"]["labels"]
    return [each | {"label": labels[name]} for name, each in content["parameters"].items()]


def function_exhibit(system: System, model: str, content: Json) -> Exhibit:
    facts = {"Respondents used": worded(content["used"], "count")}
    if content["used_unfinished"]:
        facts["Of them, unfinished"] = worded(content["used_unfinished"], "count")
    facts["Excluded"] = worded(content["excluded"], "count")
    if content["unfinished"]:
        facts["Unfinished, not used"] = worded(content["unfinished"], "count")
    facts[f"Pits state, {system.code(system.pits)}"] = worded(content["pits"])
    return Exhibit(
        "function",
        "The function",
        formula(model, content),
        level_chart(system, LADDER_AXIS, [Series("", content["ladder"])]),
        ExhibitTable([PARAMETER, *ESTIMATE], parameter_rows(content)),
        facts,
        content["warnings"],
    )


def function_exhibits(system: System, model: str, content: Json) -> Iterator[Exhibit]:
    yield function_exhibit(system, model, content)
    figures, details = dict(content["figures"]), content["details"]
    test = figures.pop("duration_test", None)
    figures.pop("corners_from", None)
    if record := stored_record(content):
        facts = {"Method": " and ".join(METHOD_TITLES[m] for m in record.methods)}
    else:
        facts = {"Method": " or ".join(METHOD_TITLES[m] for m in details["method"].split("+"))}
    if details["duration"]:
        facts["Duration"] = f"{details['duration']:g} years"
    facts |= {_label(name): _figure(value) for name, value in figures.items()}
    if merged := details.get("merged"):
        facts["Merged with the level before"] = "; ".join(
            details["labels"].get(m, m) for m in merged
        )
    yield Exhibit("fit", "About the fit", facts=facts)
    if test:
        yield duration_exhibit(test)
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


def record_exhibit(model: str, content: Json) -> Exhibit:
    if not (record := stored_record(content)):
        return Exhibit("record", "What was done", missing="It will be known after the next fit.")
    done = " ".join(record_sentences(record))
    return Exhibit("record", "What was done", done, warnings=idle_sentences(model, record))


def _label(name: str) -> str:
    words = " ".join(word.upper() if word in _CAPITALS else word for word in name.split("_"))
    return _FIGURES.get(name, words[0].upper() + words[1:])


def _figure(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return worded(value, "count" if isinstance(value, int) else "fine")
    return rounded(worded(value, "text"))
