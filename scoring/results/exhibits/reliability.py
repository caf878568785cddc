"""Whether the same question gets the same answer: asked again, revised, or for longer."""

from collections.abc import Iterator

from elicitation.valuation import METHOD_TITLES
from scoring.methods.diagnostics.consistency import PairedTest, Reliability
from scoring.methods.durations import DurationTest
from scoring.methods.exhibits.chart import Chart, Layer
from scoring.methods.exhibits.exhibit import (
    PEOPLE,
    STANDARD_ERROR,
    STATE,
    Exhibit,
    ExhibitTable,
    Heading,
    column,
    worded,
)
from scoring.results.contents.stored import StoredAnswers

_PAIRED = {"revised": "First against revised answers", "retest": "First answers against retests"}


def reliability_exhibits(answers: StoredAnswers) -> Iterator[Exhibit]:
    if answers.get("retest"):
        yield _retest(answers["retest"])
    yield from paired_exhibits(answers)
    for method, test in answers.get("durations", {}).items():
        yield duration_exhibit(test, method)


def paired_exhibits(answers: StoredAnswers) -> Iterator[Exhibit]:
    for later, rows in answers.get("paired", {}).items():
        if rows:
            yield _paired(later, rows)


def _retest(found: list[Reliability]) -> Exhibit:
    rows = [
        {**row, "label": f"{row['measure']} ({METHOD_TITLES[row['method']].lower()})"}
        for row in found
    ]
    dots = Layer("dots", range(len(rows)), column(rows, "r"))
    return Exhibit(
        "retest",
        "Retest reliability",
        "Some questions were asked twice. σ is the error of one answer, √(Σd² ÷ 2N).",
        Chart("", "Pearson's r", [dots], column(rows, "label"), sideways=True, spans=(0, 1)),
        ExhibitTable(
            [
                Heading("Asked twice", "label", "text"),
                Heading("Pairs", "n", "count"),
                Heading("r", "r"),
                Heading("σ", "sigma"),
                Heading("σ of scale", "sigma_share", "share"),
            ],
            rows,
        ),
    )


def _paired(later: str, rows: list[PairedTest]) -> Exhibit:
    about = "A paired t-test for each state."
    if later == "retest":
        about += " Where an answer was revised, the retest is compared with that."
    return Exhibit(
        f"paired-{later}",
        _PAIRED[later],
        about,
        table=ExhibitTable(
            [
                STATE,
                Heading("Method", "method", "text"),
                PEOPLE,
                Heading("Changed", "changed", "count"),
                Heading("Before", "before"),
                Heading("After", "after"),
                Heading("Difference", "difference"),
                Heading("t", "t"),
                Heading("p", "p", "p"),
            ],
            [{**row, "method": METHOD_TITLES[row["method"]]} for row in rows],
        ),
    )


def duration_exhibit(test: DurationTest, method: str = "") -> Exhibit:
    name, title = f"durations-{method or 'pooled'}", "Does the duration matter?"
    title += f" {METHOD_TITLES[method]}" if method else ""
    shortest, longest = test["durations"][0], test["durations"][-1]
    about = f"States were valued over {shortest:g} to {longest:g} years."
    if test["p"] is None or test["df"] is None:
        why = "Too few people have valued the same states over different durations to tell."
        return Exhibit(name, title, about, missing=why)
    return Exhibit(
        name,
        title,
        f"{about} Each difference is from {shortest:g} years within the same state, tested with "
        "errors clustered by respondent. An analysis pools durations only if its settings say so.",
        table=ExhibitTable(
            [
                Heading("Duration", "term", "text"),
                Heading("Difference", "difference"),
                STANDARD_ERROR,
            ],
            test["effects"],
        ),
        facts={
            "Finding": "Values differ" if test["p"] < 0.05 else "No difference found",
            "F({}, {})".format(*test["df"]): worded(test["f"]),
            "p": worded(test["p"], "p"),
        },
    )
