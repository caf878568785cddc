"""Observed against predicted."""

from collections.abc import Iterator
from dataclasses import replace

from scoring.methods.arrays import Json
from scoring.methods.sample import listing
from scoring.results.charts.chart import Chart, Layer
from scoring.results.panels.panel import PEOPLE, STATE, Heading, Panel, Table, column, worded

_FIGURES = (
    Heading("States", "n", "count"),
    Heading("Mean error", "mean_error"),
    Heading("MAE", "mae"),
    Heading("RMSE", "rmse"),
    Heading("Within 0.05", "within_0.05", "share"),
    Heading("Within 0.1", "within_0.1", "share"),
    Heading("r", "r"),
    Heading("Ljung–Box, 8 lags", "ljung_box"),
    Heading("Its p", "p", "p"),
)


def comparison_panel(name: str, title: str, about: str, found: Json) -> Panel:
    if not found.get("states"):
        return Panel(name, title, about, missing=found.get("error", "There is no such state."))
    rows = sorted(found["states"], key=lambda row: -row["observed"])
    dots = Layer("dots", column(rows, "observed"), column(rows, "predicted"))
    figures = found["figures"]
    numbers = (Heading(key.capitalize(), key) for key in ("observed", "predicted", "error"))
    return Panel(
        name,
        title,
        about,
        Chart("Observed mean", "Predicted", [dots], diagonal=True),
        Table([STATE, PEOPLE, *numbers], rows),
        {h.label: worded(figures[h.key], h.style) for h in _FIGURES if figures[h.key] is not None},
    )


def validation_panels(checks: Json) -> Iterator[Panel]:
    yield comparison_panel(
        "observed",
        "Observed against predicted",
        "Each state's mean among the respondents used. An error is observed − predicted.",
        checks["observed"],
    )
    if "test_states" in checks:
        about = "States that were valued, but that the function is not built from."
        yield comparison_panel("test-states", "Test states", about, checks["test_states"])
    found = checks["cross_validation"]
    about = "Each state is predicted by a fit that never saw it."
    panel = comparison_panel("cross-validation", "Cross-validation", about, found)
    skipped: dict[str, list[str]] = {}
    for state in found.get("skipped", ()):
        skipped.setdefault(state["reason"], []).append(state["state"])
    notes = [f"Not predicted: {listing(states)}. {why}" for why, states in skipped.items()]
    yield replace(panel, extra={"notes": notes[:10]})
