"""What the multi-attribute models read from each respondent, rescaled (Torrance 1982, step 1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from elicitation.systems.system import DEAD, System
from scoring.methods import mapping
from scoring.methods.arrays import TIE, Floats, Ints, Mask, column_means, in_any_column
from scoring.methods.exclusions import exclusion_options
from scoring.methods.options import Option, Options
from scoring.methods.sample import FitError, Sample, listing
from scoring.methods.valuations import Valuations

_SOURCES = ("tto", "sg", "sg+tto", "vas")

OPTIONS = (
    mapping.OPTION,
    Option(
        "method",
        "Source of the corners",
        "Whose valuations of the corner and pits states to use. Auto takes the first of these "
        "in which someone has valued them all.",
        "auto",
        ("auto", *_SOURCES),
        group="data",
    ),
    *exclusion_options("exclude-above-level-1", "exclude-below-pits"),
)


def _anchor_states(system: System, methods: Sequence[str], backed_off: bool) -> list[str]:
    """A state for each attribute, then the pits, then dead where the thermometer is the source."""
    states = [system.code(corner) for corner in system.corners]
    if backed_off and system.back_off:
        states[system.back_off.attribute - 1] = system.canonical(system.back_off.midway)
        states[system.back_off.partner - 1] = system.canonical(system.back_off.joint)
    return [*states, system.code(system.pits), *([DEAD] if "vas" in methods else [])]


def _coverage(table: Valuations, methods: Sequence[str], backed_off: bool) -> float:
    """The largest share of the anchor states that any one respondent has valued."""
    states = sorted(set(_anchor_states(table.system, methods, backed_off)))
    return float((~np.isnan(table.grid(methods, states))).mean(axis=1).max())


def choose_methods(sample: Sample, options: Options) -> tuple[str, ...]:
    table = sample.table
    if not (table.by("vas") & (table.attribute > 0)).any():
        raise FitError(
            "This model needs each attribute's levels rated on the thermometer, and there are no "
            "such readings. For valuations of whole states alone, use random-effects or ols."
        )
    sources = _SOURCES if options["method"] == "auto" else (options["method"],)
    methods = max(
        (tuple(source.split("+")) for source in sources),
        key=lambda m: max(_coverage(table, m, False), _coverage(table, m, True)),
    )
    if len(methods) > 1 and options["method"] == "auto":
        sample.warnings.append(
            "Neither gambles nor trade-offs cover all the corner states and the pits, so the two "
            "are used together."
        )
    return methods


@dataclass(frozen=True)
class Answers:
    """A row for each respondent, or one row for the group's means."""

    system: System
    thermometer: bool
    backed_off: bool
    anchors: tuple[str, ...]
    levels: list[Floats]
    """For each attribute, disvalues with level 1 at 0 and the last level at 1."""
    losses: Floats
    """For each anchor: 1 − u, or on the thermometer a disvalue with the pits at 1."""

    def mean(self, weights: Floats) -> Self:
        levels = [column_means(level, weights)[None] for level in self.levels]
        return replace(self, levels=levels, losses=column_means(self.losses, weights)[None])


def gather(sample: Sample, methods: Sequence[str]) -> tuple[Ints, Answers, Mask]:
    """The respondents who have all that is needed, their answers, and whose levels were clipped."""
    table, system, thermometer = sample.table, sample.table.system, "vas" in methods
    names = [attribute.name for attribute in system.attributes]
    backed_off = system.back_off is not None and (
        _coverage(table, methods, False) < 1
        and _coverage(table, methods, True) >= _coverage(table, methods, False)
    )
    anchors = _anchor_states(system, methods, backed_off)
    distinct = sorted(set(anchors))
    values = table.grid(methods, distinct)[:, [distinct.index(state) for state in anchors]]
    readings = table.level_readings()

    def lacks(person: int) -> str:
        unrated = [n for n, r in zip(names, readings, strict=True) if np.isnan(r[person]).any()]
        unvalued = [s for s, v in zip(anchors, values[person], strict=True) if np.isnan(v)]
        parts = [f"level readings for {listing(unrated)}"] if unrated else []
        parts += [f"{' or '.join(methods)} values for {listing(unvalued)}"] if unvalued else []
        return f"Lacks {'; and '.join(parts)}"

    incomplete = np.isnan(np.column_stack([values, *readings])).any(axis=1)
    sample.exclude("incomplete", "Lacks a needed valuation", incomplete, lacks)
    flat = np.column_stack([r[:, 0] - r[:, -1] < TIE for r in readings])
    sample.exclude(
        "no-scale",
        "Did not rate level 1 above the last level",
        in_any_column(flat),
        lambda i: f"Did not rate level 1 of {names[flat[i].argmax()]} above its last level",
    )
    top = np.ones((len(values), 1))
    if thermometer:
        top = np.nan_to_num(table.grid(methods, [system.code(system.full_health)]), nan=1)
        label = "Did not rate full health above the pits"
        sample.exclude("no-state-scale", label, top[:, 0] - values[:, -2] < TIE)
    sample.require_someone()

    people = np.flatnonzero(sample.kept)
    losses = (top - values)[people]
    if thermometer:
        losses = losses / losses[:, [-2]]
    levels = [(r[people, :1] - r[people]) / (r[people, :1] - r[people, -1:]) for r in readings]
    clipped = in_any_column(np.column_stack(levels) < -TIE)
    levels = [np.maximum(level, 0) for level in levels]
    return people, Answers(system, thermometer, backed_off, tuple(anchors), levels, losses), clipped
