"""Figures printed in the papers, and short ways to write tables of valuations."""

import itertools

import numpy as np

from elicitation.systems.bundled import bundled_system
from elicitation.systems.system import System
from elicitation.valuation import ValuationRow
from scoring.methods.dataset import Dataset
from scoring.methods.fitting import fit
from scoring.methods.valuations import Valuations

HUI1, HUI2 = bundled_system("hui1"), bundled_system("hui2")
PAIR = System.from_counts([3, 3])
SMALL = System.from_counts([3, 2, 3])

# Torrance, Boyle and Horwood (1982), Tables III and IV.
HUI1_LEVELS = [
    [100, 62, 38, 37, 10, 0],
    [100, 71, 32, 30, 0],
    [100, 65, 25, 0],
    [100, 49, 47, 46, 30, 25, 22, 0],
]
HUI1_STATES = {
    "6111": 0.01, "1511": -0.01, "1141": 0.45, "1118": 0.39, "6548": -0.39,
    "2214": 0.67, "5215": 0.31,
}  # fmt: skip

# McCabe, Stevens and Brazier, Tables 1 to 3. Mobility is worked back from the adjusted levels.
HUI2_LEVELS = [
    [100, 63.2, 34, 0],
    [100, 65.7, 30, 16.8, 0],
    [100, 64.9, 39, 18.6, 0],
    [100, 61.3, 33.6, 0],
    [100, 61, 29, 0],
    [100, 75.6, 45.7, 22.2, 0],
]
HUI2_STATES = {
    "111111": 100, "411111": 50.1, "131111": 71.8, "115111": 33.5, "111411": 75.2, "151141": 49,
    "111115": 54.1, "142111": 44.07, "113211": 47.3641, "332332": 21.7079, "334444": 8.3351,
    "455445": 0, "dead": 2.9,
}  # fmt: skip


def valued(who, states, method="tto", **columns):
    return [ValuationRow(who, method, value, state, **columns) for state, value in states.items()]


def rated(who, levels, **columns):
    return [
        ValuationRow(who, "vas", value, attribute=j, level=level, **columns)
        for j, readings in enumerate(levels, 1)
        for level, value in enumerate(readings, 1)
    ]


def hui1_person(who="mean", levels=HUI1_LEVELS, **columns):
    return rated(who, levels, **columns) + valued(who, HUI1_STATES, **columns)


def hui2_person(who="mean", levels=HUI2_LEVELS, states=None):
    return rated(who, levels) + valued(who, HUI2_STATES | (states or {}), "vas")


def fitted(rows, system, model, **options):
    return fit(Dataset(Valuations.from_rows(rows, system)), model, options)


def estimates(result, key="estimate"):
    return {name: p[key] for name, p in result.summary()["parameters"].items() if key in p}


def reasons(result):
    return dict(result.excluded)


def every_state(system):
    return list(itertools.product(*(range(1, count + 1) for count in system.counts)))


def simulated_survey(seed, people=30, each=8, *, weighted=False, slope=0.2):
    """Simulated trade-offs on SMALL, with a different number of states for each person."""
    draw, states, rows = np.random.default_rng(seed), every_state(SMALL)[1:], []
    for person in range(people):
        shift, weight = draw.normal(0, 0.15), draw.uniform(0.3, 3) if weighted else 1.0
        for place in draw.permutation(len(states))[: draw.integers(each // 2, each + 1)]:
            value = 0.9 - slope * (sum(states[place]) - 3) + shift + draw.normal(0, 0.15)
            code = SMALL.code(states[place])
            rows.append(ValuationRow(f"r{person}", "tto", min(value, 1), code, weight=weight))
    return rows


def simulated_hui1(seed, people=25):
    draw, rows = np.random.default_rng(seed), []
    for person in range(people):
        levels = [[100, *np.sort(draw.uniform(5, 95, n - 2))[::-1], 0] for n in HUI1.counts]
        pits = draw.uniform(-0.9, 0.1)
        states = {s: max(u + draw.normal(0, 0.15), pits) for s, u in HUI1_STATES.items()}
        states = {s: min(u, 0.95) for s, u in states.items()} | {"6548": pits}
        rows += rated(f"r{person}", levels) + valued(f"r{person}", states)
    return rows
