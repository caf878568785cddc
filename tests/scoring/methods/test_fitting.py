import json
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elicitation.errors import InputError
from elicitation.systems.system import System
from elicitation.valuation import ValuationRow
from scoring.methods.dataset import Dataset
from scoring.methods.diagnostics.descriptives import describe
from scoring.methods.fitting import FitError, check_options, fit
from scoring.methods.registry import MODELS
from scoring.methods.valuations import Valuations
from scoring.methods.value_sets import ValueSet
from tests.scoring.methods.tables import (
    PAIR,
    SMALL,
    every_state,
    fitted,
    rated,
    reasons,
    simulated_survey,
    valued,
)

ONE = System.from_counts([2])


def score_of_two(rows, **options):
    return fitted(rows, ONE, "ols", **options).score("2")[0]


def test_options_take_one_spelling():
    given = {"Any_Worst": True, "floor": "−0,50", "bootstrap": 100, "constant": ""}
    checked = check_options("tobit", given)
    names = ("any-worst", "floor", "bootstrap", "constant")
    assert [checked[name] for name in names] == ["yes", "-0.5", "100", "no"]


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("probit", {}, "Choose maut-individual, maut-mean, ols"),
        ("ols", {"mapping": "none"}, "Its options are constant, any-worst"),
        ("ols", {"constant": "maybe"}, "Choose yes, no"),
        ("ols", {"bootstrap": "10001"}, "up to 10000"),
        ("ols", {"exclude-reversed": "21<31"}, "the better first"),
        ("ols", {"exclude-reversed": "21>31"}, "exclude-reversed: '21' has 2 levels"),
        ("tobit", {"floor": "nan"}, "a number below 1"),
        ("maut-mean", {"mapping": "power:0"}, "power:A as in"),
        ("maut-mean", {"mapping": "cubic:1"}, "cubic:A,B"),
    ],
)
def test_a_wrong_model_option_or_value_lists_the_right_ones(model, options, message):
    with pytest.raises(InputError, match=message):
        fitted(simulated_survey(1), SMALL, model, **options)


def test_a_revised_answer_replaces_the_first_and_practice_and_retest_do_not_count():
    occasions = {"first": 0.1, "revised": 0.6, "retest": -1, "practice": -1}
    rows = [ValuationRow("a", "sg", u, "2", occasion=name) for name, u in occasions.items()]
    assert score_of_two(rows + valued("b", {"2": 0.8}, "sg")) == pytest.approx(0.7)


def test_weights_apply_unless_turned_off():
    rows = valued("a", {"2": 0.8}, weight=3) + valued("b", {"2": 0.4})
    rows += valued("c", {"2": 0}, weight=0)
    assert (score_of_two(rows), score_of_two(rows, weights="no")) == pytest.approx((0.7, 0.4))
    assert reasons(fitted(rows, ONE, "ols")) == {"c": "Has a sampling weight of 0"}


def test_misplaced_valuations_are_dropped_only_when_asked():
    rows = valued("a", {"2": 0.8}) + valued("a", {"2": 0.2}, flags=("misplaced",))
    assert (score_of_two(rows), score_of_two(rows, drop_misplaced="yes")) == pytest.approx(
        (0.5, 0.8)
    )


@pytest.mark.parametrize(
    ("value", "columns", "kind", "expected"),
    [
        (-0.4, {"form": "mvh"}, "bounded", -0.4),
        (-0.4, {"form": "mvh"}, "raw", -4 / 6),
        (-0.75, {"form": "sg"}, "raw", -3),
        (-1 / 13, {"form": "torrance"}, "raw", -1),
        (-1 / 13, {"form": "torrance"}, "monotone", -0.5),
        (-0.55, {"form": "composite"}, "raw", -0.55),
        (-0.1, {"form": "torrance", "raw_value": -2}, "raw", -2),
        (-1, {"form": "sg"}, "monotone", -1),
        (-0.4, {}, "zero", 0),
    ],
)
def test_worse_than_dead_values_are_transformed_as_the_analysis_asks(
    value, columns, kind, expected
):
    assert score_of_two(
        valued("a", {"2": value}, **columns), worse_than_dead=kind
    ) == pytest.approx(expected)


def test_a_raw_value_is_never_guessed():
    rows = valued("a", {"2": -0.5})
    with pytest.raises(FitError, match="Set form="):
        score_of_two(rows, worse_than_dead="raw")
    assert score_of_two(rows, worse_than_dead="raw", form="mvh") == pytest.approx(-1)
    with pytest.raises(FitError, match="no finite raw value"):
        score_of_two(valued("a", {"2": -1}, form="mvh"), worse_than_dead="raw")


def test_states_of_more_than_nine_levels_are_read_level_by_level():
    system = System.from_counts([12])
    rows = valued("a", {str(level): 1 - level / 20 for level in range(2, 13)})
    assert fitted(rows, system, "ols").score([12, (2,)]) == pytest.approx([0.4, 0.9])


@st.composite
def untidy_tables(draw):
    """Interviews as a live study holds them: unfinished, tied, extreme and mixed."""
    codes = [*map(PAIR.code, every_state(PAIR)), "dead"]
    reading, utility = st.sampled_from([0, 20, 50, 100]), st.sampled_from([-1, -0.5, 0, 0.5, 1])
    rows = []
    for who in "abcd"[: draw(st.integers(0, 4))]:
        own = rated(who, [[100, draw(reading), draw(reading)] for _ in range(2)])
        own += valued(who, {code: draw(reading) for code in codes}, "vas")
        own += valued(who, {code: draw(utility) for code in codes[:-1]}, form="torrance")
        own += valued(who, {"21:5>11:5": 0.5}, "hye") + valued(
            who, {"11": draw(utility)}, "horizon"
        )
        rows += own[: draw(st.sampled_from([3, 12, 16, 22, 99, 99, 99]))]
    return rows


@pytest.mark.filterwarnings("error")
@settings(max_examples=300)
@given(untidy_tables(), st.sampled_from(list(MODELS)), st.data())
def test_any_table_gives_finite_json_or_a_fit_error(rows, model, data):
    table = Valuations.from_rows(rows, PAIR)
    typed = {"mapping": ("none", "power", "cubic"), "max-reversals": ("9",), "bootstrap": ("4",)}
    choices = {
        option.name: option.choices or typed.get(option.name) for option in MODELS[model].options
    }
    names = data.draw(st.sets(st.sampled_from([n for n in choices if choices[n]]), max_size=4))
    options = {name: data.draw(st.sampled_from(choices[name])) for name in sorted(names)}
    if data.draw(st.booleans()):
        options["exclude-below-pits"] = "no"
    json.dumps(describe(table), allow_nan=False)
    try:
        result = fit(Dataset(table), model, options)
    except FitError:
        return
    json.dumps([result.summary(), result.labels], allow_nan=False)
    assert len(result.used) + len(result.excluded) == len(table.respondents)
    stored = ValueSet.from_json(result.value_set.to_json())
    assert np.isfinite(stored.score(every_state(PAIR))).all()


def test_a_fit_is_the_same_to_the_last_bit_on_any_number_of_threads():
    code = """
import numpy as np
from tests.scoring.methods.tables import *
draw, system = np.random.default_rng(0), bundled_system("clames")
states = draw.integers(1, np.add(system.counts, 1), (20_000, 11)).tolist()
values = draw.normal(0.5, 0.1, 20_000) + draw.normal(0, 0.1, 4000).repeat(5)
rows = [ValuationRow(str(i // 5), "sg", values[i], system.code(s)) for i, s in enumerate(states)]
print([fitted(rows, system, model).summary() for model in ("ols", "random-effects")])
"""
    one, two = (
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"OPENBLAS_NUM_THREADS": threads}
        )
        for threads in "12"
    )
    assert one == two
