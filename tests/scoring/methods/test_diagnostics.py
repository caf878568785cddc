import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from elicitation.systems.system import dominates
from scoring.methods.diagnostics import (
    consistency,
    descriptives,
    multi_attribute,
    precision,
    refits,
    validation,
)
from scoring.methods.reversals import suggest_cut_off
from scoring.methods.valuations import Valuations
from scoring.methods.value_sets import bundled_value_set
from tests.scoring.methods.tables import (
    HUI1,
    PAIR,
    SMALL,
    every_state,
    fitted,
    rated,
    simulated_hui1,
    simulated_survey,
    valued,
)


def table(rows, system=PAIR):
    return Valuations.from_rows(rows, system)


def answers(values, **columns):
    return [valued(f"r{i}", {"22": u}, "sg", **columns)[0] for i, u in enumerate(values)]


def test_states_get_their_mean_standard_error_and_share_worse_than_dead_by_method():
    values = [0.5, -0.2, 0, 0.9]
    rows = answers(values) + answers([1], occasion="practice")
    rows += valued("a", {"22": 10, "dead": 30}, "vas") + valued("b", {"22": 50, "dead": 0}, "vas")
    rows += valued("c", {"22": 30}, "vas")
    thermometer, _, gamble = descriptives.state_values(table(rows))
    assert (gamble["n"], gamble["mean"], gamble["se"]) == pytest.approx((4, 0.3, stats.sem(values)))
    assert (gamble["worse_than_dead"], thermometer["worse_than_dead"]) == (0.25, 0.5)
    assert (thermometer["method"], thermometer["mean"]) == ("vas", pytest.approx(0.3))


def test_level_values_are_rescaled_person_by_person():
    rows = rated("a", [[100, 0, 20]]) + rated("b", [[100, 75, 0]]) + rated("c", [[50, 9, 50]])
    levels = descriptives.describe(table(rows))["levels"]
    assert [level["mean"] for level in levels] == pytest.approx([1, 0.25, 0])
    assert (levels[1]["n"], levels[1]["se"]) == (2, pytest.approx(0.5))


def test_the_distribution_counts_every_value_once():
    (gambles,) = descriptives.value_distribution(table(answers([1, 1, 0.975, 0, -1, -3])))
    bars = {bar["value"]: bar["count"] for bar in gambles["bars"] if bar["count"]}
    assert (bars, gambles["below_minus_1"]) == ({-1: 1, 0: 1, 1: 3}, 1)
    assert gambles["shares"]["at_1"] == pytest.approx(1 / 3)


def test_midpoints_stored_in_single_precision_each_keep_their_own_bar():
    midpoints = np.float32([0.225, 0.275, 0.325, 0.375]).tolist()
    (gambles,) = descriptives.value_distribution(table(answers(midpoints)))
    assert [bar["value"] for bar in gambles["bars"] if bar["count"]] == [0.25, 0.3, 0.35, 0.4]


def test_two_points_have_no_correlation():
    figures = validation.validation_figures(np.array([0.6, 0.3]), np.array([0.5, 0.4]))
    assert (figures["mae"], figures["r"]) == (pytest.approx(0.1), None)


def test_retest_reliability_is_pearsons_r_and_torrances_sigma():
    first, again = [0.1, 0.5, 0.9], [0.2, 0.3, 0.9]
    rows = answers([*first, 0.4]) + answers(again, occasion="retest")
    rows += rated("a", [[100, 50, 0]]) + rated("a", [[100, 20, 0]], occasion="retest")
    levels, states = consistency.retest_reliability(table(rows))
    assert (states["n"], states["r"]) == (3, pytest.approx(stats.pearsonr(first, again)[0]))
    assert (states["sigma"], states["sigma_share"]) == pytest.approx(
        np.sqrt(0.05 / 6) / np.array([1, 2])
    )
    assert (levels["measure"], levels["sigma_share"]) == (
        "Attribute 1",
        pytest.approx(np.sqrt(0.09 / 6)),
    )


def test_paired_tests_agree_with_scipy_and_count_who_changed():
    first, revised, retest = [0.1, 0.5, 0.9, 0.4], [0.2, 0.8, 0.9], [0.3, 0.8, 0.7, 0.5]
    rows = (
        answers(first) + answers(revised, occasion="revised") + answers(retest, occasion="retest")
    )
    final = [*revised, 0.4]
    for later, before, after, changed in (
        ("revised", first, final, 2),
        ("retest", final, retest, 3),
    ):
        (ours,) = consistency.paired_tests(table(rows), later)
        assert (ours["t"], ours["p"]) == pytest.approx(tuple(stats.ttest_rel(after, before)))
        assert (ours["n"], ours["changed"]) == (4, changed)


def test_the_clames_bars_suggest_more_than_four_reversals():
    bars = [3, 13, 53, 41, 29, 4, 1, 1, 0, 1, 0]  # McIntosh and others, Table 4
    assert suggest_cut_off(bars) == 4
    assert suggest_cut_off([9]) is None


def test_the_clames_markers_hold_36_dominated_pairs():
    markers = [
        "21111111111",
        "21121121111",
        "32121121111",
        "12322221111",
        "33221331111",
        "12322331111",
        "33342331111",
        "13125421111",
        "33432331111",
        "44131431111",
        "44444431111",
        "34435424134",
    ]
    rows = valued("a", dict.fromkeys(markers, 0.5), "sg")
    found = consistency.reversal_counts(table(rows, bundled_value_set("clames").system))
    assert found["respondents"] == [{"respondent": "a", "reversals": 0, "pairs": 36}]


@given(
    st.lists(st.dictionaries(st.sampled_from(every_state(SMALL)), st.integers(0, 3)), max_size=4)
)
def test_reversals_match_a_count_over_every_pair(people):
    rows, expected = [], {}
    for who, values in enumerate(people):
        rows += valued(str(who), {SMALL.code(state): u / 3 for state, u in values.items()})
        pairs = [pair for pair in itertools.permutations(values, 2) if dominates(*pair)]
        if pairs:
            expected[str(who)] = (sum(values[b] > values[a] for a, b in pairs), len(pairs))
    found = consistency.reversal_counts(table(rows, SMALL))["respondents"]
    assert {row["respondent"]: (row["reversals"], row["pairs"]) for row in found} == expected


def test_validation_figures_match_hand_calculation_and_statsmodels():
    means = [("1111", 0.95), ("6548", -0.29), ("1111", 0.8)]
    figures = validation.validate_outside(bundled_value_set("hui1"), means)["figures"]
    names = ("mean_error", "mae", "rmse", "within_0.05", "within_0.1")
    assert [figures[name] for name in names] == pytest.approx(
        [-0.05, 0.35 / 3, 0.0175**0.5, 1 / 3, 2 / 3]
    )
    observed, predicted = np.random.default_rng(0).random((2, 40))
    theirs = acorr_ljungbox((observed - predicted)[observed.argsort()], lags=[8]).iloc[0]
    ours = validation.validation_figures(observed, predicted)
    assert (ours["ljung_box"], ours["p"]) == pytest.approx(tuple(theirs))


def test_cross_validation_predicts_each_state_without_it():
    rows = simulated_survey(1)
    found = validation.cross_validate(fitted(rows, SMALL, "random-effects"))
    without = fitted([row for row in rows if row.state != "222"], SMALL, "random-effects")
    (state,) = [state for state in found["states"] if state["state"] == "222"]
    assert state["predicted"] == pytest.approx(without.score("222")[0])
    assert state["observed"] == pytest.approx(
        np.mean([row.value for row in rows if row.state == "222"])
    )
    assert (found["folds"], found["skipped"]) == (17, [])


def test_cross_validation_skips_the_states_that_a_model_cannot_do_without():
    found = validation.cross_validate(fitted(simulated_hui1(1), HUI1, "maut-mean"))
    assert [state["state"] for state in found["states"]] == ["2214", "5215"]
    assert len(found["skipped"]) == 5
    rows = valued("a", {"21": 0.9, "31": 0.5, "12": 0.8, "13": 0.6, "22": 0.7})
    skipped = validation.cross_validate(fitted(rows, PAIR, "ols"))["skipped"]
    assert sorted(state["state"] for state in skipped) == ["13", "31"]


def test_the_result_without_a_rule_and_for_a_subgroup_is_that_fit():
    rows = simulated_survey(1)
    result = fitted(rows, SMALL, "ols", max_reversals=0)
    (without,) = refits.without_each_rule(result)
    assert without["parameters"] == fitted(rows, SMALL, "ols").summary()["parameters"]
    assert without["used"] - without["caught"] == len(result.used) < 30
    some = [f"r{i}" for i in range(20)]
    group, nobody = refits.subgroups(result, {"some": some, "nobody": []})
    alone = fitted([row for row in rows if row.respondent in some], SMALL, "ols", max_reversals=0)
    assert group["parameters"] == alone.summary()["parameters"]
    assert nobody["error"] == "There are no valuations yet."


def test_a_huge_system_is_sampled_and_says_so():
    clames = bundled_value_set("clames")
    compared = refits.compare_value_sets(clames, clames)
    assert (compared["sampled"], compared["states"], compared["r"]) == (
        True,
        10_000,
        pytest.approx(1),
    )


def test_four_times_the_respondents_halve_the_interval():
    result = fitted(simulated_survey(1, people=400), SMALL, "ols")
    found = precision.precision_by_sample_size(result, [f"r{i}" for i in range(400)], points=4)
    first, *_, last = found["points"]
    assert (first["respondents"], first["width"]) == (
        100,
        pytest.approx(2 * last["width"], rel=0.15),
    )
    assert precision.respondents_needed(found, last["width"] / 2)["more"] == 1200
    assert precision.respondents_needed(found, 1)["more"] == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", ["maut-individual", "maut-mean"])
def test_every_report_is_plain_json(model):
    result = fitted(simulated_hui1(3), HUI1, model)
    reports = [
        validation.observed_against_predicted,
        validation.check_test_states,
        validation.cross_validate,
        refits.without_each_rule,
        multi_attribute.individual_against_mean,
        multi_attribute.weight_distribution,
        multi_attribute.beyond_the_pits,
        multi_attribute.range_of_uncertainty,
        multi_attribute.mapping_curve,
        lambda fit: precision.precision_by_sample_size(fit, [], replicates=20),
    ]
    for report in reports:
        found = report(result)
        assert json.loads(json.dumps(found, allow_nan=False)) == found
