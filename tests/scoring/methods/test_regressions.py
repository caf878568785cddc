import csv

import numpy as np
import pytest
import statsmodels.api as sm

from elicitation.systems.system import System
from elicitation.valuation import ValuationRow
from scoring.methods.dataset import Dataset
from scoring.methods.fitting import FitError, fit
from scoring.methods.valuations import Valuations
from tests.scoring.methods import literal
from tests.scoring.methods.tables import (
    PAIR,
    SMALL,
    estimates,
    every_state,
    fitted,
    reasons,
    simulated_survey,
    valued,
)

REGRESSIONS = ["ols", "random-effects", "tobit", "loglinear"]
EXACT = {"21": 0.9, "31": 0.6, "12": 0.8, "13": 0.7, "33": 0.3}


@pytest.fixture(scope="module")
def mvh(survey):
    with survey.open() as file:
        rows = [
            ValuationRow(row["ID"], "tto", float(row["tto"]), row["healthstate"])
            for row in csv.DictReader(file)
        ]
    return Valuations.from_rows(rows, System.from_counts([3] * 5))


def test_random_effects_gives_the_uk_tariff_of_dolan_1997(mvh):
    result = fit(Dataset(mvh), "random-effects", {"constant": "yes", "any-worst": "yes"})
    tariff = [0.081, 0.269, 0.069, 0.314, 0.104, 0.214, 0.036, 0.094, 0.123, 0.386, 0.071, 0.236]
    assert list(estimates(result).values())[:12] == pytest.approx(tariff, abs=0.002)
    assert result.score([12321, 33333]) == pytest.approx([0.329, -0.594], abs=0.005)
    assert result.summary()["respondents"] == {"used": 2997, "excluded": []}


@pytest.mark.parametrize(
    ("model", "options", "expected"),
    [
        ("ols", {}, [0.4689, -0.7117]),
        ("tobit", {"floor": "0"}, [0.5242, -0.7161]),
        ("loglinear", {}, [0.3722, 0]),
    ],
)
def test_the_real_survey_gives_the_reference_scores(mvh, model, options, expected):
    assert fit(Dataset(mvh), model, options).score([12321, 33333]) == pytest.approx(
        expected, abs=5e-5
    )


def test_the_real_survey_gives_the_reference_error_and_states_without_a_log(mvh):
    level = fit(Dataset(mvh), "ols").summary()["parameters"]["a1_l2"]
    assert (level["estimate"], level["se"]) == (
        pytest.approx(0.0909, abs=5e-5),
        pytest.approx(0.00588, abs=5e-6),
    )
    loglinear = fit(Dataset(mvh), "loglinear")
    assert len(loglinear.estimate.states_left_out) == 16
    assert "Left out 16 states" in loglinear.warnings[0]


@pytest.mark.parametrize("weighted", [False, True])
def test_ols_agrees_with_statsmodels(weighted):
    rows = simulated_survey(1, weighted=weighted)
    x, y, w, who = literal.design(rows, SMALL, ("constant", "any_worst"))
    clusters = {"groups": np.unique(who, return_inverse=True)[1]}
    theirs = sm.WLS(y, x, w).fit(cov_type="cluster", cov_kwds=clusters)
    ours = fitted(rows, SMALL, "ols", constant="yes", any_worst="yes")
    assert list(estimates(ours).values()) == pytest.approx(theirs.params, abs=1e-10)
    assert list(estimates(ours, "se").values()) == pytest.approx(theirs.bse, rel=1e-8)
    assert ours.summary()["fit"]["r_squared"] == pytest.approx(theirs.rsquared)


def test_random_effects_agrees_with_statsmodels():
    rows = simulated_survey(2)
    x, y, _, who = literal.design(rows, SMALL, ("constant",))
    theirs = sm.MixedLM(y, x, who).fit(reml=False, gtol=1e-8)
    ours = fitted(rows, SMALL, "random-effects", constant="yes")
    spreads = np.sqrt([theirs.scale, theirs.cov_re[0, 0]])
    assert list(estimates(ours).values()) == pytest.approx([*theirs.fe_params, *spreads], abs=1e-6)
    assert list(estimates(ours, "se").values()) == pytest.approx(theirs.bse_fe, rel=1e-5)
    assert ours.summary()["fit"]["log_likelihood"] == pytest.approx(theirs.llf)


@pytest.mark.parametrize("model", REGRESSIONS)
def test_a_level_that_no_state_contains_is_named(model):
    rows = [row for row in simulated_survey(1) if row.state[2] != "2"]
    with pytest.raises(FitError, match="contains Attribute 3 level 2, so"):
        fitted(rows, SMALL, model)


@pytest.mark.parametrize("model", REGRESSIONS)
def test_levels_that_always_go_together_are_named(model):
    rows = [row for row in simulated_survey(1) if (row.state[0] == "2") == (row.state[1] == "2")]
    with pytest.raises(FitError, match=r"effects of Attribute 1 level 2, Attribute 2 level 2\."):
        fitted(rows, SMALL, model)


def test_a_level_found_only_in_states_without_a_log_is_named():
    with pytest.raises(FitError, match="No better-than-dead state contains Attribute 1 level 3"):
        fitted(valued("a", EXACT | {"31": -0.1, "33": 0}), PAIR, "loglinear")


def test_levels_out_of_order_are_reported_and_merge_at_their_mean_when_asked():
    rows = valued("a", {"21": 0.6, "31": 0.8, "12": 0.9, "13": 0.5})
    assert "level before: Attribute 1 level 3" in fitted(rows, PAIR, "ols").warnings[0]
    ordered = fitted(rows, PAIR, "ols", ordered="yes")
    assert ordered.score(["21", "31"]) == pytest.approx([0.7, 0.7])
    assert ordered.estimate.merged == ("a1_l3",)


def test_merged_levels_share_the_standard_error_of_one_joint_dummy():
    rows = [r._replace(value=r.value - 0.3 * (r.state[0] == "2")) for r in simulated_survey(4)]
    x, y, _, who = literal.design(rows, SMALL)
    clusters = {"groups": np.unique(who, return_inverse=True)[1]}
    joint = np.column_stack([x[:, 0] + x[:, 1], x[:, 2:]])
    theirs = sm.OLS(y, joint).fit(cov_type="cluster", cov_kwds=clusters).bse
    ours = estimates(fitted(rows, SMALL, "ols", ordered="yes"), "se")
    assert list(ours.values()) == pytest.approx([theirs[0], *theirs])


def test_loglinear_recovers_a_product_and_rescales_it_unless_told_not_to():
    rows = valued("a", {"21": 0.9, "31": 0.5, "12": 0.8, "13": 0.4, "22": 0.72}, "sg")
    assert fitted(rows, PAIR, "loglinear", rescale="no").score(["23", "33"]) == pytest.approx(
        [0.36, 0.2]
    )
    result = fitted(rows, PAIR, "loglinear")
    assert result.score(["11", "23", "33"]) == pytest.approx([1, 0.2, 0])
    figures = result.summary()["fit"]
    # Rescaling lowers each state by (1 − u)/4.
    assert (figures["me_before_rescaling"], figures["me"]) == pytest.approx((0, 1.68 / 5 / 4))


def test_the_one_choice_based_method_is_used_and_two_need_a_decision():
    thermometer = valued("a", {state: 50 * u for state, u in EXACT.items()}, "vas")
    rows = valued("a", EXACT | {"dead": 0}) + thermometer + valued("a", {"21": 1}, "rank")
    assert fitted(rows, PAIR, "ols").score("21") == pytest.approx(0.9)
    assert fitted(rows, PAIR, "ols", method="vas").value_set.method == "vas"
    assert fitted(valued("a", {"21": 90, "31": 60, "12": 80, "13": 70}, "vas"), PAIR, "ols").score(
        "33"
    ) == pytest.approx(0.3)
    rows += valued("b", EXACT, "sg")
    with pytest.raises(FitError, match="method=sg or method=tto"):
        fitted(rows, PAIR, "ols")
    assert reasons(fitted(rows, PAIR, "ols", method="sg")) == {
        "a": "Has no valuation of a state by sg"
    }
    assert fitted(rows, PAIR, "ols", method="sg+tto").used == ["a", "b"]


def test_repeated_answers_count_once_each():
    rows = valued("a", {"2": 0.9}) + valued("a", {"2": 0.9}) + valued("b", {"2": 0.3})
    assert fitted(rows, System.from_counts([2]), "ols").score("2") == pytest.approx(0.7)


def test_random_effects_fits_answers_that_have_no_noise():
    same = fitted(valued("a", EXACT) + valued("b", EXACT), PAIR, "random-effects")
    assert same.score("23") == pytest.approx(0.6)
    lower = {state: u - 0.2 for state, u in EXACT.items()}
    shifted = fitted(
        valued("a", EXACT) + valued("b", lower), PAIR, "random-effects", constant="yes"
    )
    assert shifted.score("23") == pytest.approx(0.5)


def test_a_random_intercept_needs_several_people():
    with pytest.raises(FitError, match="at least two respondents"):
        fitted(valued("a", EXACT), PAIR, "random-effects")


def test_tobit_reads_a_row_marked_censored_as_at_most_its_value():
    rows = [
        r._replace(value=max(r.value, 0.2), censored=r.value <= 0.2) for r in simulated_survey(5)
    ]
    at_floor = fitted(simulated_survey(5), SMALL, "tobit", floor="0,2")
    states = every_state(SMALL)
    assert fitted(rows, SMALL, "tobit").score(states) == pytest.approx(at_floor.score(states))


def test_tobit_names_a_level_that_is_always_at_the_floor():
    rows = [r._replace(value=-1) if r.state[0] == "3" else r for r in simulated_survey(5)]
    with pytest.raises(FitError, match="Every valuation with Attribute 1 level 3 is censored"):
        fitted(rows, SMALL, "tobit")
    with pytest.raises(FitError, match="did not converge"):
        fitted(rows, SMALL, "tobit", ordered="yes")
