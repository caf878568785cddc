import json

import pytest

from scoring.methods.bootstrap import Replicates, resamples
from scoring.methods.fitting import FitError
from tests.scoring.methods.tables import (
    HUI1,
    PAIR,
    SMALL,
    estimates,
    fitted,
    hui1_person,
    simulated_hui1,
    simulated_survey,
    valued,
)


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("ols", {"ordered": "yes"}),
        ("random-effects", {"constant": "yes"}),
        ("tobit", {"floor": "0.2"}),
        ("tobit", {"floor": "0.2", "random": "yes"}),
        ("loglinear", {}),
        ("maut-mean", {}),
        ("maut-individual", {}),
    ],
)
def test_stored_replicates_are_the_fits_of_resampled_respondents(model, options):
    maut = model.startswith("maut")
    rows, system = (
        (simulated_hui1(1), HUI1) if maut else (simulated_survey(1, weighted=True), SMALL)
    )
    result, state = fitted(rows, system, model, **options), "3422" if maut else "222"
    people = [result.rows.respondents[place] for place in result.estimate.respondents]
    copies = [
        fitted(
            [
                row._replace(respondent=f"{row.respondent}/{copy}")
                for row in rows
                for copy in range(int(counts[people.index(row.respondent)]))
            ],
            system,
            model,
            **options,
        )
        for counts in resamples(len(people), 2, seed=7)
    ]
    text = json.dumps(result.bootstrap(2, seed=7).model_dump(mode="json"), allow_nan=False)
    stored = Replicates.model_validate(json.loads(text))
    for name, values in stored.parameters.items():
        assert values == pytest.approx([estimates(copy)[name] for copy in copies], abs=1e-6)
    interval, dead = stored.state_intervals(result.value_set, [state, "dead"])
    scores = sorted(copy.score(state)[0] for copy in copies)
    assert [interval["lower"], interval["upper"]] == pytest.approx(scores, abs=1e-6)
    assert dead == {"state": "dead", "utility": 0, "se": 0, "lower": 0, "upper": 0}


def test_the_bootstrap_spread_is_close_to_the_clustered_standard_error():
    result = fitted(simulated_survey(2, people=150), SMALL, "ols", bootstrap=1000)
    for parameter in result.summary()["parameters"].values():
        assert parameter["upper"] - parameter["lower"] == pytest.approx(
            3.92 * parameter["se"], rel=0.1
        )


def test_the_seed_decides_the_replicates_and_progress_is_reported():
    result, calls = fitted(simulated_survey(2), SMALL, "ols"), []
    first = result.bootstrap(3, 1, lambda done, total: calls.append((done, total)))
    assert first == result.bootstrap(3, 1) != result.bootstrap(3, 2)
    assert calls == [(1, 3), (2, 3), (3, 3)]


def test_the_draws_for_a_seed_never_change():
    # MT19937 from seed 1 gives 3, 4, 0, 1, 3 below 5.
    assert next(resamples(5, 1, seed=1)).tolist() == [1, 1, 0, 2, 1]


def test_resamples_that_lose_a_level_are_counted_and_too_many_are_refused():
    rows = [row for who in "abcde" for row in valued(who, {"21": 0.9, "31": 0.5, "12": 0.8})]
    result = fitted(rows + valued("a", {"13": 0.4}), PAIR, "ols", bootstrap=100)
    assert f"{result.replicates.failed} of 100 bootstrap" in result.warnings[-1]
    alone = [valued(state, {state: 0.5})[0] for state in ("21", "31", "12", "13")]
    with pytest.raises(FitError, match="too few respondents for a bootstrap"):
        fitted(alone, PAIR, "ols", bootstrap=100)
    with pytest.raises(FitError, match="at least two"):
        fitted(hui1_person(), HUI1, "maut-mean", bootstrap=100)
