"""Reversals among many states, against a count that visits every pair."""

from random import Random

import numpy as np
import pytest

from elicitation.systems.system import System
from scoring.methods import reversals
from scoring.methods.diagnostics.consistency import LAST_BAR, reversal_counts
from scoring.methods.fitting import FitError
from scoring.methods.valuations import Valuations
from tests.scoring.methods.tables import every_state, fitted, reasons, valued

SYSTEM = System.from_counts([5] * 6)
CODES = [SYSTEM.code(state) for state in every_state(SYSTEM)]


def simulated(seed, count, among=CODES):
    draw = Random(seed)
    return {code: draw.randrange(20) / 20 for code in draw.sample(among, count)}


def every_pair(values):
    levels = np.array([SYSTEM.parse(code) for code in values])
    given = np.array(list(values.values()))
    dominated = (levels[:, None] <= levels).all(axis=2) & ~np.eye(len(given), dtype=bool)
    return (dominated & (given > given[:, None])).sum(), dominated.sum()


@pytest.mark.parametrize("words_at_once", [100, 10**6])
def test_people_with_any_number_of_states_are_counted_exactly(monkeypatch, words_at_once):
    monkeypatch.setattr(reversals, "_WORDS_AT_ONCE", words_at_once)
    rows, expected = [], []
    for who, count in enumerate((700, 1, 64, 65, 2, 63, 128, 129, 64, 40)):
        short, long = simulated(who, count), simulated(who + 100, 30)
        rows += valued(str(who), short, duration=5) + valued(str(who), long, duration=10)
        expected.append(np.add(every_pair(short), every_pair(long)))
    found = reversals.count_reversals(Valuations.from_rows(rows, SYSTEM), ["tto"])
    assert np.array_equal(np.transpose(found), expected)


def test_listed_pairs_count_once_where_one_person_valued_both():
    few, draw = CODES[:12], Random(1)
    pairs = [tuple(draw.choices(CODES[:14], k=2)) for _ in range(100)]
    people = [simulated(who, 7, few) for who in range(9)]
    rows = [row for who, values in enumerate(people) for row in valued(str(who), values)]
    wrong, compared = reversals.count_reversals(Valuations.from_rows(rows, SYSTEM), ["tto"], pairs)
    for who, values in enumerate(people):
        both = [(a, b) for a, b in set(pairs) if a != b and a in values and b in values]
        assert (wrong[who], compared[who]) == (
            sum(values[b] > values[a] for a, b in both),
            len(both),
        )


def test_too_many_states_from_one_person_are_refused_unless_the_pairs_are_listed():
    rows = valued("a", simulated(1, 200)) + valued("b", dict.fromkeys(CODES[:5001], 0.5))
    with pytest.raises(FitError, match=r"'b' valued 5,001 states.*reversal-pairs"):
        fitted(rows, SYSTEM, "ols", max_reversals=5)
    rows += valued("c", {"111112": 0.1, "111113": 0.2})
    listed = fitted(rows, SYSTEM, "ols", max_reversals=0, reversal_pairs="111112>111113")
    assert reasons(listed) == {"c": "Made 1 reversal, more than 0"}


@pytest.mark.parametrize("option", ["exclude_reversed", "reversal_pairs"])
def test_a_list_of_pairs_that_would_cost_many_fits_is_refused(option):
    rows = [
        row for who in range(500) for row in valued(str(who), {CODES[1]: 0.5, CODES[who + 2]: 0})
    ]
    pairs = " ".join(f"{CODES[1]}>{code}" for code in CODES[2:502])
    with pytest.raises(FitError, match="500 listed pairs would take 250,000 comparisons"):
        fitted(rows, SYSTEM, "ols", max_reversals=5, **{option: pairs})


def test_those_with_very_many_reversals_share_the_last_bar():
    rows = valued("a", simulated(1, 1000)) + valued("b", {"111112": 0.5, "111113": 0.4})
    found = reversal_counts(Valuations.from_rows(rows, SYSTEM))
    assert found["bars"][LAST_BAR:] == [{"reversals": LAST_BAR, "respondents": 1}]
    assert found["respondents"][0]["reversals"] == every_pair(simulated(1, 1000))[0]
    assert (found["cut_off"], found["would_exclude"]) == (0, 1)
