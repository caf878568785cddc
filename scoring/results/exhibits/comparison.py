"""A study's analyses side by side."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from elicitation.systems.system import System
from scoring.methods.arrays import Json
from scoring.methods.exhibits.chart import Chart, Layer
from scoring.methods.exhibits.exhibit import Exhibit, ExhibitTable, Heading, column
from scoring.methods.exhibits.levels import LADDER_AXIS, LEVEL, Series, level_chart, level_labels


class Compared(NamedTuple):
    name: str
    fit: Json
    checks: Json


def comparison_exhibits(system: System, analyses: Sequence[Compared]) -> Iterator[Exhibit]:
    if not analyses:
        return
    yield Exhibit(
        "functions",
        "The functions side by side",
        "Models differ in their parameters, so they are compared by the utilities that they give.",
        level_chart(system, LADDER_AXIS, [Series(a.name, a.fit["ladder"]) for a in analyses]),
        ExhibitTable(
            [LEVEL, *(Heading(each.name, str(i)) for i, each in enumerate(analyses))],
            [
                {"label": label} | {str(i): a.fit["ladder"][place] for i, a in enumerate(analyses)}
                for place, label in enumerate(level_labels(system))
            ],
        ),
    )
    rows = [_errors(each) for each in analyses if each.checks]
    if not rows:
        yield Exhibit("errors", "Cross-validation", missing="It is being worked out.")
        return
    layers = [
        Layer("dots", range(len(rows)), column(rows, key), label=label)
        for key, label in (("mae", "States fitted"), ("left_out_mae", "States left out"))
    ]
    yield Exhibit(
        "errors",
        "Cross-validation",
        "How far each analysis is from the states' observed means: when it has seen them, and when "
        "each was left out of the fit (CV). Smaller is better. Errors are comparable only between "
        "analyses of the same method and respondents.",
        Chart("", "Mean absolute error", layers, column(rows, "name"), sideways=True, spans=(0,)),
        ExhibitTable(
            [
                Heading("Analysis", "name", "text"),
                Heading("MAE", "mae"),
                Heading("RMSE", "rmse"),
                Heading("CV states", "left_out_n", "count"),
                Heading("CV MAE", "left_out_mae"),
                Heading("CV RMSE", "left_out_rmse"),
            ],
            rows,
        ),
    )


def _errors(analysis: Compared) -> Json:
    fitted, left_out = (
        analysis.checks[name].get("figures", {}) for name in ("observed", "cross_validation")
    )
    return {"name": analysis.name, **fitted, **{f"left_out_{k}": v for k, v in left_out.items()}}
