"""Reversals: a state valued above another that is at least as good on every attribute."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from elicitation.errors import InputError
from elicitation.systems.system import System
from scoring.methods.arrays import TIE, Floats, Ints, group_means, groups
from scoring.methods.sample import FitError
from scoring.methods.valuations import Valuations

Pairs = list[tuple[str, str]]

PAIRS_HELP = "pairs of states, the better first, as in 131111>151141 131111>142111"

MOST_STATES = 5_000
"""Of one person at one duration. The work for each valuation grows with this number."""
MOST_LOOK_UPS = 20
"""Of listed pairs, for each valuation."""

_FEW_LOOK_UPS = 200_000
_BITS = 64
_WORDS_AT_ONCE = 2**17


class ValuedPairs(NamedTuple):
    """Each time that both states of a listed pair were valued together."""

    pair: Ints
    """Its place in the list."""
    better: Ints
    worse: Ints
    """Both are places among the cells."""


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
    group, _ = groups(person, duration)
    if pairs is None:
        sizes = np.bincount(group)
        if sizes.max(initial=0) > MOST_STATES:
            who = table.respondents[person[group.searchsorted(sizes.argmax())]]
            raise FitError(
                f"Respondent '{who}' valued {sizes.max():,} states, and reversals are counted "
                f"over all pairs only up to {MOST_STATES:,} states a person. List the pairs that "
                "matter in the option reversal-pairs, or turn max-reversals off."
            )
        wrong, compared = _among_dominated(group, table.state_levels[state], value)
    else:
        _, better, worse = find_pairs(table, group, state, list(dict.fromkeys(pairs)))
        person = person[better]
        wrong = (value[worse] > value[better] + TIE).astype(int)
        compared = np.ones(len(person), dtype=int)
    people = len(table.respondents)
    return (
        np.bincount(person, wrong, people).astype(int),
        np.bincount(person, compared, people).astype(int),
    )


def find_pairs(table: Valuations, group: Ints, state: Ints, pairs: Pairs) -> ValuedPairs:
    """Where one group has both states of a pair. Cells must be in order of group, then state."""
    places = {code: place for place, code in enumerate(table.states)}
    known = [
        (number, places[a], places[b])
        for number, (a, b) in enumerate(pairs)
        if a != b and a in places and b in places
    ]
    pair, better_state, worse_state = np.array(known, dtype=np.intp).reshape(-1, 3).T
    times_valued = np.bincount(state, minlength=len(places))
    look_ups = times_valued[better_state]
    if look_ups.sum() > max(_FEW_LOOK_UPS, MOST_LOOK_UPS * len(state)):
        raise FitError(
            f"The {len(pairs):,} listed pairs would take {look_ups.sum():,} comparisons, and the "
            f"limit is {MOST_LOOK_UPS} for each valuation. List fewer pairs, or use max-reversals "
            "with reversal-pairs=all."
        )
    # For each pair in turn, every cell of its better state.
    by_state = np.argsort(state, kind="stable")
    run_starts = _starts(times_valued)[better_state] - _starts(look_ups)
    better = by_state[np.repeat(run_starts, look_ups) + np.arange(look_ups.sum())]
    offsets = group.astype(np.int64) * len(places)
    keys, wanted = offsets + state, offsets[better] + np.repeat(worse_state, look_ups)
    worse = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    found = keys[worse] == wanted
    return ValuedPairs(np.repeat(pair, look_ups)[found], better[found], worse[found])


def _starts(sizes: Ints) -> Ints:
    return np.asarray(np.cumsum(sizes) - sizes)


def _among_dominated(group: Ints, levels: Ints, value: Floats) -> tuple[Ints, Ints]:
    """For each cell, how many that it dominates in its group have a higher value, and in all.

    A set of a group's cells is a row of bits in order of value, so one AND compares 64 pairs.
    """
    distinct, rank = np.unique(value, return_inverse=True)
    higher_rank = distinct.searchsorted(distinct + TIE, side="right")[rank]
    offsets = group.astype(np.int64) * len(distinct)
    order = np.argsort(offsets + rank)
    sizes = np.bincount(group)
    start = _starts(sizes)[group]
    own_bit = np.arange(len(group)) - start
    first_higher = (offsets + rank)[order].searchsorted(offsets + higher_rank[order]) - start

    wrong, compared = np.zeros((2, len(group)), dtype=int)
    for batch, width in _batches(group, sizes):
        cells = order[batch]
        dominated = _dominated(group[batch], levels[cells], own_bit[batch], width)
        compared[cells] = np.bitwise_count(dominated).sum(axis=1) - 1
        dominated &= _bits_from(width)[first_higher[batch]]
        wrong[cells] = np.bitwise_count(dominated).sum(axis=1)
    return wrong, compared


def _batches(group: Ints, sizes: Ints) -> Iterator[tuple[Ints, int]]:
    """The cells of whole groups whose rows of bits are equally wide, a bounded number at a time."""
    widths = np.where(sizes > 1, -(-sizes // _BITS), 0)
    cell_widths = widths[group]
    for width in np.unique(widths[widths > 0]).tolist():
        cells, starts = np.flatnonzero(cell_widths == width), _starts(sizes[widths == width])
        _, opening = np.unique(starts * width // _WORDS_AT_ONCE, return_index=True)
        for batch in np.split(cells, starts[opening[1:]]):
            yield batch, width


def _dominated(group: Ints, levels: Ints, own_bit: Ints, width: int) -> Ints:
    """For each cell, the bits of its group's cells that are no better on any attribute."""
    member = np.cumsum(np.diff(group, prepend=group[0]) > 0)
    word, bit = own_bit // _BITS, np.uint64(1) << (own_bit % _BITS).astype(np.uint64)
    dominated = ~np.zeros((len(group), width), dtype=np.uint64)
    members = member[-1] + 1
    for level in levels.T.astype(np.intp):
        no_better = np.zeros((level.max() + 1, members, width), dtype=np.uint64)
        row = level * members + member
        # Each bit is set once, so adding is OR, and numpy does it much faster.
        np.add.at(no_better.reshape(-1), row * width + word, bit)
        for worse in range(len(no_better) - 1, 1, -1):
            no_better[worse - 1] |= no_better[worse]
        dominated &= no_better.reshape(-1, width).take(row, axis=0)
    return dominated


def _bits_from(width: int) -> Ints:
    """Row n has every bit set from the nth on."""
    below = np.arange(width * _BITS + 1)[:, None] - _BITS * np.arange(width)
    shifted = np.array([(2**_BITS - 1) >> n << n for n in range(_BITS + 1)], dtype=np.uint64)
    return np.asarray(shifted[below.clip(0, _BITS)])


def suggest_cut_off(bars: Sequence[int]) -> int | None:
    """The count after which the number of people falls furthest, or None if it never falls."""
    falls = -np.diff(bars)
    return int(falls.argmax()) if len(falls) and falls.max() > 0 else None
