"""The answers as given, before any model or exclusion."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elicitation.systems.system import System
from scoring.methods.arrays import Json
from scoring.methods.exhibits.chart import Chart, Layer
from scoring.methods.exhibits.exhibit import (
    METHOD_NAMES,
    PEOPLE,
    STANDARD_ERROR,
    STATE,
    Exhibit,
    ExhibitTable,
    Heading,
    column,
    margins,
    worded,
)
from scoring.methods.exhibits.levels import levels_exhibit

_WORDS = {
    "tto": ("State utilities by time trade-off", "Mean utility", ""),
    "sg": ("State utilities by standard gamble", "Mean utility", ""),
    "vas": (
        "States on the thermometer",
        "Mean reading ÷ 100",
        "Worse than dead means below the person's own card for dead.",
    ),
    "hye": (
        "Healthy-years equivalents",
        "Mean healthy years, H",
        "H years of full health are as good as the state, or the profile, for all its years.",
    ),
    "temporary": (
        "Temporary states",
        "Mean utility",
        "Each is chained to dead through a worse temporary state.",
    ),
    "horizon": (
        "Horizons",
        "Mean utility",
        "What these years of full health are worth beside a whole life.",
    ),
    "rank": ("Rankings", "Mean place", "Place 1 is the best."),
}
_YEARS = Heading("Years", "years", "text")


def headline_exhibits(system: System, answers: Json) -> Iterator[Exhibit]:
    """The levels, and the states by each choice-based method, or else by the first there is."""
    if answers.get("levels"):
        yield levels_exhibit(system, answers["levels"], "everyone so far")
    found = [method for method in _WORDS if method in answers.get("states", {})]
    for method in [method for method in found if method in ("tto", "sg", "hye")] or found[:1]:
        yield _states(method, answers)


def answer_exhibits(system: System, answers: Json) -> Iterator[Exhibit]:
    if answers.get("levels"):
        yield levels_exhibit(system, answers["levels"], "everyone so far")
    distributions = {each["method"]: each for each in answers.get("distributions", ())}
    for method in _WORDS:
        if method in answers.get("states", {}):
            yield _states(method, answers)
        if method in distributions and method != "horizon":
            yield _distribution(distributions[method])
    if equity := answers.get("equity"):
        rows = [row | {"method": METHOD_NAMES[row["method"]]} for row in equity]
        yield Exhibit(
            "equity",
            "Utilities on a whole-life scale",
            "Gafni's equity adjustment: each utility is multiplied by the person's own horizon.",
            table=ExhibitTable(
                [
                    STATE,
                    Heading("Method", "method", "text"),
                    PEOPLE,
                    Heading("Mean", "mean"),
                    STANDARD_ERROR,
                ],
                rows,
            ),
        )


def _states(method: str, answers: Json) -> Exhibit:
    title, measure, about = _WORDS[method]
    rows: Sequence[Json] = answers["states"][method]
    headings = [Heading("Mean", "mean"), STANDARD_ERROR]
    in_years = method == "hye" and all(column(rows, "duration"))
    if in_years:
        rows = [_in_years(row) for row in rows]
        headings = [Heading("H", "mean"), STANDARD_ERROR, Heading("H ÷ years", "ratio")]
    elif method == "hye":
        measure = "Mean H ÷ years"
    rows = sorted(rows, key=lambda row: row["mean"], reverse=method != "rank")
    rows = [row | {"years": row["duration"] and f"{row['duration']:g}"} for row in rows]
    durations = set(column(rows, "years"))
    names = column(rows, "state")
    if len(durations) > 1:
        headings.insert(0, _YEARS)
        names = [f"{row['state']}, {row['years'] or '?'} y" for row in rows]
    elif years := durations.pop():
        about += f" Asked over {years} year{'s' * (years != '1')}."
    if (total := answers["state_counts"][method]) > len(rows):
        about += f" These are the {len(rows):,} most often valued of {total:,} states."
    dots = Layer("dots", range(len(rows)), column(rows, "mean"), *margins(rows, "mean"))
    chart = Chart("States, best first", measure, [dots], names)
    if method != "rank":
        chart = replace(chart, spans=(0, 1), rule=None if method == "vas" else (0, "Dead"))
    if method not in ("hye", "temporary", "horizon"):
        headings.append(Heading("Worse than dead", "worse_than_dead", "share"))
    return Exhibit(
        f"states-{method}",
        title,
        f"Everyone so far, before any exclusion. {about}"
        + " Whiskers are one standard error." * (len(rows) > 1),
        chart if len(rows) > 1 else None,
        ExhibitTable([STATE, PEOPLE, *headings], rows),
    )


def _in_years(row: Json) -> Json:
    scaled = {key: row[key] and row[key] * row["duration"] for key in ("mean", "se")}
    return row | scaled | {"ratio": row["mean"]}


def _distribution(found: Json) -> Exhibit:
    bars, shares = found["bars"], found["shares"]
    facts = {
        "Valuations": worded(found["n"], "count"),
        "Mean": worded(found["mean"]),
        "At 1": worded(shares["at_1"], "share"),
        "At 0": worded(shares["at_0"], "share"),
    }
    if shares["negative"]:
        facts["Below 0"] = worded(shares["negative"], "share")
        facts["At −1"] = worded(shares["at_minus_1"], "share")
    if found["below_minus_1"]:
        facts["Below −1, not drawn"] = worded(found["below_minus_1"], "count")
    return Exhibit(
        f"distribution-{found['method']}",
        f"Distribution of values: {METHOD_NAMES[found['method']].lower()}",
        "Every final valuation of a state, to the nearest 0.05.",
        Chart("Value", "Valuations", [Layer("bars", column(bars, "value"), column(bars, "count"))]),
        ExhibitTable(
            [Heading("Value", "value"), Heading("Valuations", "count", "count")],
            [bar for bar in bars if bar["count"]],
        ),
        facts,
    )
