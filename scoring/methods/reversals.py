"""Reversals: a state valued above another that is at least as good on every attribute."""

import re
from collections.abc import Sequence

import numpy as np

from elicitation.errors import InputError
from elicitation.systems.system import System
from scoring.methods.arrays import TIE, Ints, group_means, groups
from scoring.methods.valuations import Valuations

Pairs = list[tuple[str, str]]

PAIRS_HELP = "pairs of states, the better first, as in 131111>151141 131111>142111"


def spell_pairs(text: str) -> str:
    pairs = re.split(r"[\s,;]+", re.sub(r"\s*>\s*", ">", text).strip(",; "))
    if not all(re.fullmatch(r"[0-9-]+>[0-9-]+", pair) for pair in pairs):
        raise ValueError(text)
    return " ".join(dict.fromkeys(pairs))


def read_pairs(name: str, text: str, system: System) -> Pairs:
    """The pairs of a checked option, as stored codes."""
    try:
        split = (pair.split(">") for pair in text.split())
        return [(system.canonical(better), system.canonical(worse)) for better, worse in split]
    except InputError as error:
        raise InputError(f"In the option {name}: {error}") from None


def count_reversals(
    table: Valuations, methods: Sequence[str], pairs: Pairs | None = None
) -> tuple[Ints, Ints]:
    """Each respondent's reversals, and the pairs they valued: those listed, or all dominated ones.

    Repeated answers are averaged, a tie is no reversal, and durations are not compared.
    """
    rows = table.where(table.by(*methods) & table.living)
    cell, first = groups(rows.respondent, rows.duration, rows.state)
    value = group_means(cell, rows.utility, np.ones(len(rows)), len(first))
    person, duration, state = rows.respondent[first], rows.duration[first], rows.state[first]
    places = {code: place for place, code in enumerate(table.states)}
    valued = [(a, b) for a, b in pairs or () if a in places and b in places]
    listed = [places[a] * len(places) + places[b] for a, b in valued]
    wrong, compared = np.zeros((2, len(table.respondents)), dtype=int)
    # A person's cells are adjacent, so their pairs are the cells one apart, two apart, and so on.
    left = np.arange(len(first))
    for gap in range(1, len(first)):
        left = left[left + gap < len(first)]
        left = left[(person[left] == person[left + gap]) & (duration[left] == duration[left + gap])]
        if not len(left):
            break
        for better, worse in ((left, left + gap), (left + gap, left)):
            if pairs is None:
                levels = table.state_levels
                applies = (levels[state[better]] <= levels[state[worse]]).all(axis=1)
            else:
                applies = np.isin(state[better].astype(int) * len(places) + state[worse], listed)
            np.add.at(compared, person[left[applies]], 1)
            np.add.at(wrong, person[left[applies & (value[worse] > value[better] + TIE)]], 1)
    return wrong, compared


def suggest_cut_off(bars: Sequence[int]) -> int | None:
    """The count after which the number of people falls furthest, or None if it never falls."""
    falls = -np.diff(bars)
    return int(falls.argmax()) if len(falls) and falls.max() > 0 else None
