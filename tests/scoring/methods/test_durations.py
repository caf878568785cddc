import numpy as np
import pytest
import statsmodels.api as sm

from elicitation.systems.system import System
from scoring.methods.diagnostics.descriptives import state_values
from scoring.methods.fitting import FitError
from scoring.methods.valuations import Valuations
from tests.scoring.methods.tables import (
    HUI1,
    SMALL,
    fitted,
    reasons,
    simulated_hui1,
    simulated_survey,
    valued,
)

ONE = System.from_counts([2])


def score_of_two(rows, **options):
    return fitted(rows, ONE, "ols", **options).score("2")[0]


GAFNI = [
    *valued("a", {"2": 0.7}, "sg", duration=10),
    *valued("b", {"2": 0.6}, "sg", duration=20),
    *valued("a", {"1": 0.15}, "horizon", duration=10),
    *valued("b", {"1": 0.4}, "horizon", duration=20),
]


def test_durations_are_not_pooled_without_the_analysts_say():
    with pytest.raises(FitError, match=r"different durations \(10, 20 years\)"):
        score_of_two(GAFNI)
    assert score_of_two(GAFNI, durations="pool") == pytest.approx(0.65)
    chosen = fitted(GAFNI, ONE, "ols", durations="20")
    assert (chosen.score("2")[0], chosen.value_set.duration) == pytest.approx((0.6, 20))


def test_the_equity_adjustment_gives_gafnis_example():
    result = fitted(GAFNI + valued("c", {"2": 0}, "sg", duration=10), ONE, "ols", equity="yes")
    assert result.score(["2", "1", "dead"]) == pytest.approx([0.1725, 0.275, 0])
    assert list(reasons(result)) == ["c"]
    (row,) = state_values(Valuations.from_rows(GAFNI, ONE), equity=True)
    assert row["mean"] == pytest.approx(0.1725)


def test_the_equity_adjustment_multiplies_each_persons_own_function():
    people = {who: [r for r in simulated_hui1(2) if r.respondent == who] for who in ("r0", "r1")}
    own = [fitted(rows, HUI1, "maut-individual").score("2214") for rows in people.values()]
    rows = people["r0"] + valued("r0", {"1111": 0.15}, "horizon")
    rows += people["r1"] + valued("r1", {"1111": 0.4}, "horizon")
    result = fitted(rows, HUI1, "maut-individual", equity="yes", bootstrap=200)
    assert result.score("2214") == pytest.approx((0.15 * own[0] + 0.4 * own[1]) / 2)
    (interval,) = result.replicates.state_intervals(result.value_set, ["2214"])
    assert [interval["lower"], interval["upper"]] == pytest.approx(
        sorted([0.15 * own[0][0], 0.4 * own[1][0]])
    )


def test_the_duration_test_agrees_with_statsmodels():
    rows = [r._replace(duration=[5, 10, 20][i % 3]) for i, r in enumerate(simulated_survey(1))]
    test = fitted(rows, SMALL, "ols", durations="pool").summary()["fit"]["duration_test"]
    states = sorted({row.state for row in rows})
    x = [[r.duration == 10, r.duration == 20, *(r.state == s for s in states)] for r in rows]
    clusters = {"groups": np.array([int(row.respondent[1:]) for row in rows])}
    theirs = sm.OLS([row.value for row in rows], np.array(x, dtype=float))
    f = theirs.fit(cov_type="cluster", cov_kwds=clusters).f_test(np.eye(len(x[0]))[:2])
    assert (test["f"], test["p"]) == pytest.approx((f.fvalue, f.pvalue))
