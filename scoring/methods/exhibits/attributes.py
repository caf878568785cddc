"""The reports that belong to the multi-attribute models."""

from collections.abc import Callable, Iterator, Mapping

from elicitation.systems.system import System
from scoring.methods.arrays import Row
from scoring.methods.exhibits.chart import AxisGroup, Chart, Layer
from scoring.methods.exhibits.exhibit import (
    STATE,
    Exhibit,
    ExhibitTable,
    Heading,
    column,
    rounded,
    worded,
)
from scoring.methods.exhibits.levels import levels_exhibit


def attribute_exhibits(system: System, checks: Mapping[str, Row]) -> Iterator[Exhibit]:
    reports: tuple[tuple[str, str, str, Callable[[str, str, Row], Exhibit]], ...] = (
        ("weights", "weights", "Attribute weights, person by person", _weights),
        ("weights", "interaction", "The interaction c, person by person", _interaction),
        ("u1_u2", "u1-u2", "U1 against U2", _u1_against_u2),
        ("mapping", "mapping", "From thermometer to utility", _mapping),
        ("beyond", "beyond", "Beyond the pits", _beyond),
    )
    for check, name, title, build in reports:
        if found := checks.get(check):
            error = found.get("error")
            yield Exhibit(name, title, missing=error) if error else build(name, title, found)
    if levels := checks.get("levels", {}).get("levels"):
        yield levels_exhibit(system, levels, "the respondents used")


def _weights(name: str, title: str, found: Row) -> Exhibit:
    weights = found["weights"]
    bands = column(weights[0]["bands"], "band")
    rows = [each | {b["band"]: b["respondents"] for b in each["bands"]} for each in weights]
    ticks = [tick for _ in rows for tick in ("0", "<½", "≥½", "1", "")][:-1]
    groups = [AxisGroup(row["name"], 5 * j, 5 * j + 3) for j, row in enumerate(rows)]
    places = [x for x, tick in enumerate(ticks) if tick]
    bars = Layer("bars", places, [row[band] for row in rows for band in bands])
    return Exhibit(
        name,
        title,
        "The weight cⱼ is the loss from one attribute at its worst, as a share of the loss from "
        "all of them. People who traded nothing have none.",
        Chart("", "People", [bars], ticks, groups),
        ExhibitTable(
            [
                Heading("Attribute", "name", "text"),
                Heading("Median", "median"),
                *(Heading(band, band, "count") for band in bands),
            ],
            rows,
        ),
    )


def _interaction(name: str, title: str, found: Row) -> Exhibit:
    bands = found["c"]["bands"]
    bars = Layer("bars", range(len(bands)), column(bands, "respondents"))
    return Exhibit(
        name,
        title,
        "Below 0, a second problem adds less loss than it would alone. At 0, losses add up.",
        Chart("", "People", [bars], column(bands, "band"), sideways=True),
        ExhibitTable(
            [Heading("c", "band", "text"), Heading("People", "respondents", "count")], bands
        ),
        {"Median": worded(found["c"]["median"])},
    )


def _u1_against_u2(name: str, title: str, found: Row) -> Exhibit:
    points = found["points"]
    dots = Layer("dots", column(points, "second"), column(points, "first"))
    return Exhibit(
        name,
        title,
        "U1 is the mean of each person's function. U2 is the function of the mean answers, from "
        "the same people. Differences are U1 − U2.",
        Chart("U2", "U1", [dots], diagonal=True),
        ExhibitTable([STATE, Heading("U1", "first"), Heading("U2", "second")], points),
        {
            "States sampled" if found["sampled"] else "States": worded(found["states"], "count"),
            "r": worded(found["r"]),
            "Mean difference": worded(found["mean_difference"]),
            "Lowest": worded(found["lowest_difference"]),
            "Highest": worded(found["highest_difference"]),
        },
    )


def _mapping(name: str, title: str, found: Row) -> Exhibit:
    curve, states = found["curve"], found["states"]
    layers = [Layer("line", column(curve, "value"), column(curve, "utility"))]
    if states:
        both = column(states, "value"), column(states, "utility")
        layers.append(Layer("dots", *both, label="States valued both ways"))
    on_curve = [{"value": point["value"], "mapped": point["utility"]} for point in curve[::5]]
    numbers = Heading("Value", "value"), Heading("Utility", "utility"), Heading("Mapped", "mapped")
    return Exhibit(
        name,
        title,
        "The curve that turns a thermometer value into a utility.",
        Chart("Thermometer value", "Utility", layers, diagonal=True),
        ExhibitTable([STATE, *numbers], states + on_curve),
        {
            "Mapping": rounded(found["mapping"]),
            "Source": "Estimated" if found["estimated"] else "Given",
        },
        []
        if found["monotone"]
        else ["This curve falls in places: a better value can score worse."],
    )


def _beyond(name: str, title: str, found: Row) -> Exhibit:
    facts = {"People": f"{found['beyond']:,} of {found['respondents']:,}"}
    if found["beyond"]:
        facts |= {key.capitalize(): worded(found[key]) for key in ("mean", "lowest", "highest")}
    about = (
        "Someone who put a level below its attribute's last one has a worst state of their own. "
        "This is its disutility, with the pits at 1."
    )
    return Exhibit(name, title, about, facts=facts)
