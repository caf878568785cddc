import csv

import numpy as np
import pytest

from scoring.methods.diagnostics import multi_attribute as reports
from scoring.methods.diagnostics.validation import check_test_states, validation_figures
from scoring.methods.fitting import FitError
from scoring.methods.mapping import estimate_curve
from scoring.methods.value_sets import bundled_value_set
from tests.scoring.methods.tables import (
    HUI1,
    HUI2,
    PAIR,
    estimates,
    every_state,
    fitted,
    hui1_person,
    hui2_person,
    rated,
    reasons,
    simulated_hui1,
    valued,
)

both_models = pytest.mark.parametrize("model", ["maut-individual", "maut-mean"])
HALVES = [[100, 50, 0], [100, 50, 0]]
RULES_OFF = {"exclude-above-level-1": "no", "exclude-below-pits": "no"}


def person(who, first, second, pits, levels=HALVES):
    return rated(who, levels) + valued(who, {"31": first, "13": second, "33": pits})


def fit_pair(rows, model="maut-individual", **options):
    return fitted(rows, PAIR, model, **{"mapping": "none"} | options)


@both_models
def test_torrances_means_give_his_function(model):
    result = fitted(hui1_person(), HUI1, model)
    weights = [estimates(result)[f"c_{j}"] for j in (1, 2, 3, 4)]
    assert weights == pytest.approx([0.7122, 0.7266, 0.3957, 0.4388], abs=5e-5)
    assert estimates(result)["c"] == pytest.approx(-0.96713, abs=5e-6)
    assert result.score([2214, 5215]) == pytest.approx([0.4951, -0.0248], abs=5e-5)
    states = every_state(HUI1)
    assert result.score(states) == pytest.approx(bundled_value_set("hui1").score(states), abs=1e-12)
    unmapped = fitted(hui1_person(), HUI1, model, mapping="none")
    assert unmapped.score([2214, 5215]) == pytest.approx([0.2139, -0.1315], abs=5e-5)


@pytest.mark.parametrize(
    ("mapping", "c", "self_care"),
    [
        ("none", -0.959, 0.114),
        ("power:1.433", -0.840, 0.092),
        ("cubic:3.183,-4.901", -0.669, 0.023),
    ],
)
def test_the_uk_hui2_means_give_its_interaction_and_self_care_weight(mapping, c, self_care):
    found = estimates(fitted(hui2_person(), HUI2, "maut-mean", mapping=mapping))
    assert (found["c"], found["c_5"]) == pytest.approx((c, self_care), abs=5e-4)


def test_the_back_off_gives_the_printed_mobility_corner_and_levels():
    found = estimates(fitted(hui2_person(), HUI2, "maut-mean", mapping="none"))
    mobility = [found[name] for name in ("c_2", "a2_l2", "a2_l3", "a2_l4", "dead")]
    # The paper works from s = .554, where its rounded means give .553.
    assert mobility == pytest.approx([0.445, 0.311, 0.635, 0.866, 0.971], abs=1.5e-3)


@pytest.fixture
def table_8(survey):
    with (survey.parent / "papers/hui2-validation.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


@pytest.mark.parametrize(
    ("mapping", "within"), [("power:1.433", 0.005), ("cubic:3.183,-4.901", 0.002)]
)
def test_the_uk_hui2_fits_reproduce_the_65_printed_predictions(table_8, mapping, within):
    scores = fitted(hui2_person(), HUI2, "maut-mean", mapping=mapping).score(table_8["state"])
    assert scores == pytest.approx(table_8[mapping[:5]], abs=within)


def test_the_printed_predictions_give_the_corrected_validation_figures(table_8):
    figures = [
        validation_figures(table_8["observed"], table_8[name])
        for name in ("power", "cubic", "mcmaster")
    ]
    assert [f["rmse"] for f in figures] == pytest.approx([0.1219, 0.1043, 0.1302], abs=5e-5)
    assert [f["mae"] for f in figures[:2]] == pytest.approx([0.097, 0.082], abs=1e-3)


def test_the_printed_means_give_both_mappings():
    values, utilities = np.array([0.71, 0.52, 0.43, 0.21]), np.array([0.77, 0.68, 0.71, 0.47])
    assert estimate_curve("power", values, utilities).coefficients == pytest.approx(
        [1.43335], abs=5e-6
    )
    cubic = estimate_curve("cubic", values, utilities)
    assert cubic.coefficients == pytest.approx([3.18325, -4.90106], abs=5e-6)
    assert cubic.monotone


def test_a_mapping_is_estimated_with_the_thermometer_rescaled_to_dead():
    twice = ("131111", "111115", "142111", "332332")
    readings = dict(zip(twice, 20 + 80 * np.array([0.71, 0.52, 0.43, 0.21]), strict=True))
    rows = hui2_person(states=readings | {"dead": 20})
    rows += valued("mean", dict(zip(twice, [0.77, 0.68, 0.71, 0.47], strict=True)), "sg")
    result = fitted(rows, HUI2, "maut-mean", mapping="power")
    assert estimates(result)["mapping_a"] == pytest.approx(1.43335, abs=5e-6)
    mapped = {s["state"]: s["mapped"] for s in reports.mapping_curve(result)["states"]}
    assert mapped["131111"] == pytest.approx(0.830, abs=5e-4)  # Table A2
    assert [s["state"] for s in check_test_states(result)["states"]] == ["142111", "332332"]


def test_a_mapping_that_cannot_be_estimated_or_is_not_monotone_says_so():
    with pytest.raises(FitError, match="valued both on the thermometer and"):
        fitted(hui1_person(), HUI1, "maut-mean", mapping="cubic")
    warnings = fitted(hui1_person(), HUI1, "maut-mean", mapping="cubic:4.0123456,-8").warnings
    assert "cubic:4.0123,-8 is not monotone" in warnings[0]


@both_models
@pytest.mark.parametrize(
    ("corners", "c", "middle"),
    [((0.4, 0.6), 0, 0.5), ((0.75, 0.75), 8, 0.625), ((0, 0.5), -1, 0.375), ((0, 1), -1, 0.5)],
)
def test_c_takes_its_sign_from_the_sum_of_the_weights(model, corners, c, middle):
    result = fit_pair(person("a", *corners, 0), model)
    assert estimates(result)["c"] == (pytest.approx(c) if c > 0 else c)
    assert result.score(["11", "22", "33"]) == pytest.approx([1, middle, 0])


def test_someone_who_trades_nothing_counts_as_one_everywhere():
    result = fit_pair(person("a", 0.4, 0.6, 0) + person("b", 1, 1, 1))
    assert result.score(["22", "33"]) == pytest.approx([0.75, 0.5])
    assert (result.summary()["fit"]["traded_nothing"], estimates(result)["c_1"]) == (
        1,
        pytest.approx(0.6),
    )
    assert fit_pair(person("b", 1, 1, 1), "maut-mean").score("33") == 1


def test_a_level_below_the_last_is_kept_and_never_makes_worse_better():
    beyond = [[100, 0, 60], [100, 50, 0]]
    assert fit_pair(person("a", 0.6, 0.4, 0, beyond)).score("21") == pytest.approx(1 - 0.4 * 2.5)
    floored = fit_pair(person("a", 0, 0.5, 0, beyond))
    assert floored.score(["21", "22", "23"]) == pytest.approx([0, 0, 0])
    assert floored.summary()["fit"]["floored"] == 1


def test_each_person_who_cannot_be_used_is_left_out_with_the_reason():
    rows = (
        person("fine", 0.4, 0.6, 0)
        + person("no root", 1, 0.5, 0)
        + person("no scale", 0.4, 0.6, 0, [[50, 20, 50], [100, 50, 0]])
        + person("unfinished", 0.4, 0.6, 0)[:-1]
        + person("above", 0.4, 0.6, 0, [[100, 50, 0], [90, 100, 0]])
        + person("below", -0.5, 0.6, 0)
        + valued("practising", {"22": 0.5}, occasion="practice")
    )
    assert reasons(fit_pair(rows)) == {
        "above": "Rated a level of Attribute 2 above level 1",
        "below": "Valued 31 below the pits state",
        "no root": "Gave a loss to fewer than two corner states, "
        "so the attributes cannot be combined",
        "no scale": "Did not rate level 1 of Attribute 1 above its last level",
        "practising": "Has only practice or retest answers",
        "unfinished": "Lacks tto values for 33",
    }
    assert fit_pair(rows, "maut-mean").used == ["fine", "no root"]


@both_models
def test_with_exclusions_off_answers_are_clipped_and_counted(model):
    result = fit_pair(person("a", -0.5, 0.6, 0, [[100, 50, 0], [90, 100, 0]]), model, **RULES_OFF)
    assert (estimates(result)["c_1"], estimates(result)["a2_l2"]) == (1, 0)
    assert result.summary()["fit"]["clipped"] == 1


@both_models
def test_with_nobody_complete_the_error_says_what_is_missing_and_who_was_left_out(model):
    with pytest.raises(FitError, match="Lacks tto values for 13, 33") as caught:
        fit_pair(person("a", 0.4, 0.6, 0)[:-2], model)
    assert [exclusion.respondent for exclusion in caught.value.excluded] == ["a"]


@both_models
def test_corners_come_from_choices_where_they_cover_all_and_else_from_the_thermometer(model):
    rows = rated("a", HALVES) + valued("a", {"31": 40, "13": 60, "33": 0, "dead": 20}, "vas")
    rows += valued("a", {"31": 0.5}, "sg") + valued("a", {"13": 0.5})
    thermometer = fit_pair(rows, model)
    assert thermometer.score(["31", "33"]) == pytest.approx([0.25, -0.25])
    mixed = fit_pair(rows + valued("a", {"33": 0}), model)
    assert mixed.score("31") == pytest.approx(0.5)
    assert (thermometer.value_set.method, mixed.value_set.method) == ("vas", "sg+tto")


def test_repeated_answers_are_averaged_and_retests_and_dead_are_no_part_of_it():
    rows = person("a", 0.3, 0.6, 0) + valued("a", {"31": 0.5, "dead": -1})
    rows += valued("a", {"31": -1}, occasion="retest")
    assert estimates(fit_pair(rows))["c_1"] == pytest.approx(0.6)


def test_the_stored_functions_do_not_depend_on_whose_they_are():
    rows = simulated_hui1(1)
    renamed = [row._replace(respondent=row.respondent[::-1] + "secret") for row in rows]
    texts = [fitted(r, HUI1, "maut-individual").value_set.to_json() for r in (rows, renamed)]
    assert texts[0] == texts[1]


def test_the_reports_on_individual_functions_match_hand_calculation():
    rows = person("a", 0.6, 0.4, 0, [[100, 0, 20], [100, 50, 0]]) + person("b", 0, 0.5, 0)
    result = fit_pair(rows, "maut-mean")
    beyond = reports.beyond_the_pits(result)
    assert (beyond["beyond"], beyond["mean"]) == (1, pytest.approx(0.4 * 1.25 + 0.6))
    weights = reports.weight_distribution(result)
    assert [band["respondents"] for band in weights["weights"][0]["bands"]] == [0, 1, 0, 1]
    assert [band["respondents"] for band in weights["c"]["bands"]] == [1, 0, 1, 0]
    states = every_state(PAIR)
    difference = fit_pair(rows).score(states) - result.score(states)
    compared = reports.individual_against_mean(result)
    assert (compared["states"], compared["sampled"]) == (9, False)
    assert compared["mean_difference"] == pytest.approx(difference.mean())


def test_the_range_of_uncertainty_follows_torrances_two_edges():
    result = fitted(hui1_person(), HUI1, "maut-mean")
    x, y = np.log(np.array([[0.5049, 1.0248], [0.33, 0.69]]) / 1.39)
    a = x @ y / (x @ x)
    found = reports.range_of_uncertainty(result, ["2214", "1111"], standard_error=0.06)
    assert found["exponent"] == pytest.approx(a, abs=1e-3)
    state, healthy = found["states"]
    assert state["upper"] == pytest.approx(1 - 1.39 * (0.5049 / 1.39) ** a + 0.12, abs=1e-3)
    assert (state["lower"], healthy["upper"]) == pytest.approx((0.2139 - 0.12, 1), abs=1e-4)
    with pytest.raises(FitError, match="needs a test state"):
        reports.range_of_uncertainty(fit_pair(person("a", 0.4, 0.6, 0)))
