"""Charts and tables with a place for each level of each attribute."""

from collections.abc import Sequence
from typing import NamedTuple

from elicitation.systems.system import System
from scoring.methods.arrays import Row
from scoring.methods.exhibits.chart import AxisGroup, Chart, Layer, Numbers
from scoring.methods.exhibits.exhibit import (
    PEOPLE,
    STANDARD_ERROR,
    Exhibit,
    ExhibitTable,
    Heading,
    column,
    margins,
)

LEVEL = Heading("Level", "label", "text")
LADDER_AXIS = "Utility, other attributes at their best"


class Series(NamedTuple):
    """A value for each level, with the ends of its whiskers if it has any."""

    label: str
    values: Numbers
    low: Numbers = ()
    high: Numbers = ()


def level_labels(system: System) -> list[str]:
    return [
        f"{attribute.name}, level {level}"
        for attribute in system.attributes
        for level in range(1, len(attribute.levels) + 1)
    ]


def level_chart(system: System, y_label: str, series: Sequence[Series]) -> Chart:
    ticks: list[str] = []
    groups = []
    for attribute in system.attributes:
        groups.append(AxisGroup(attribute.name, len(ticks), len(ticks) + len(attribute.levels) - 1))
        ticks += [*(str(level) for level in range(1, len(attribute.levels) + 1)), ""]
    ticks.pop()

    def spaced(values: Numbers) -> list[float | None]:
        remaining = iter(values)
        return [next(remaining) if tick else None for tick in ticks]

    layers = []
    for label, values, low, high in series:
        if low:
            low, high = spaced(low), spaced(high)
        layers.append(Layer("joined", range(len(ticks)), spaced(values), low, high, label))
    return Chart("", y_label, layers, ticks, groups, spans=(1,))


def levels_exhibit(system: System, levels: Sequence[Row], whose: str) -> Exhibit:
    known = {(row["attribute"], row["level"]): row for row in levels}
    every = [
        known.get((j, level), {})
        for j, count in enumerate(system.counts, 1)
        for level in range(1, count + 1)
    ]
    rows = [
        {**row, "label": label}
        for row, label in zip(every, level_labels(system), strict=True)
        if row
    ]
    return Exhibit(
        "level-values",
        "Level values",
        f"Thermometer readings from {whose}, with each person's level 1 at 1 and their last level "
        "at 0. Whiskers are one standard error.",
        level_chart(
            system, "Mean value", [Series("", column(every, "mean"), *margins(every, "mean"))]
        ),
        ExhibitTable([LEVEL, PEOPLE, Heading("Mean", "mean"), STANDARD_ERROR], rows),
    )
