import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from scoring.methods.fitting import FitError
from tests.scoring.methods import literal
from tests.scoring.methods.tables import (
    HUI2,
    HUI2_LEVELS,
    HUI2_STATES,
    SMALL,
    estimates,
    every_state,
    fitted,
    hui2_person,
    rated,
    simulated_survey,
    valued,
)

seeds, flags = st.integers(0, 10**6), st.booleans()
slopes = st.sampled_from([0.02, 0.2])
extra_terms = st.sampled_from([(), ("constant",), ("constant", "any_worst")])


def numbers(result):
    return np.array(list(estimates(result).values()))


@settings(max_examples=25)
@given(seeds, flags, flags, extra_terms, slopes)
def test_ols_is_the_least_sum_of_squares(seed, weighted, ordered, extras, slope):
    rows = simulated_survey(seed, 12, weighted=weighted, slope=slope)
    result = fitted(rows, SMALL, "ols", ordered=ordered, **dict.fromkeys(extras, True))
    x, y, w, _ = literal.design(rows, SMALL, extras)
    order = literal.in_order(SMALL, len(extras)) if ordered else ()
    beta = literal.least_squares(x, y, w, order)
    assert numbers(result) == pytest.approx(beta, abs=1e-5)
    assert result.score([row.state for row in rows]) == pytest.approx(1 - x @ beta, abs=1e-4)


def check_maximum(result, terms, ordered, tolerance):
    start = [0.1] * 5 + [0.2] * (len(numbers(result)) - 5)
    order = literal.in_order(SMALL) if ordered else ()
    # With a far larger spread, the literal Tobit's grid is too coarse and has false peaks.
    near = [(-1, 1)] * len(start)
    best = literal.minimise(lambda p: -terms(p).mean() / 10, start, order, bounds=near).x
    best[5:] = np.abs(best[5:])
    assert numbers(result) == pytest.approx(best, abs=tolerance)
    assert result.summary()["fit"]["log_likelihood"] == pytest.approx(terms(best).sum(), abs=1e-4)


def unit_weights(rows, per_person):
    x, y, w, who = literal.design(rows, SMALL)
    mean = np.mean([w[who == person][0] for person in set(who)]) if per_person else w.mean()
    return x, y, w / mean, who


@settings(max_examples=10)
@given(seeds, flags, flags, slopes)
def test_random_effects_maximises_the_full_normal_likelihood(seed, weighted, ordered, slope):
    rows = simulated_survey(seed, 10, weighted=weighted, slope=slope)
    terms = literal.random_effects_terms(*unit_weights(rows, True))
    check_maximum(fitted(rows, SMALL, "random-effects", ordered=ordered), terms, ordered, 1e-4)


@settings(max_examples=12)
@given(seeds, flags, flags, flags, st.sampled_from([(0.02, 0.75), (0.2, 0.2), (0.2, -1)]))
def test_tobit_maximises_the_censored_likelihood(seed, weighted, ordered, random, case):
    slope, floor = case
    rows = simulated_survey(seed, 14, weighted=weighted, slope=slope)
    terms = literal.tobit_terms(*unit_weights(rows, random), floor, random)
    result = fitted(rows, SMALL, "tobit", floor=floor, random=random, ordered=ordered)
    check_maximum(result, terms, ordered, 2e-4)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("model", "random"), [("random-effects", True), ("tobit", True), ("tobit", False)]
)
def test_standard_errors_follow_from_the_numerical_derivatives(model, random, weighted):
    rows = simulated_survey(3, weighted=weighted)
    columns = unit_weights(rows, random)
    if model == "tobit":
        result = fitted(rows, SMALL, model, floor=0.2, random=random)
        terms = literal.tobit_terms(*columns, 0.2, random)
    else:
        result, terms = fitted(rows, SMALL, model), literal.random_effects_terms(*columns)
    covariance = np.linalg.inv(-approx_hess(numbers(result), lambda p: terms(p).sum()))
    if weighted or not random:
        scores = approx_fprime(numbers(result), terms, centered=True)
        covariance = covariance @ scores.T @ scores @ covariance * 30 / 29
    expected = np.sqrt(np.diag(covariance))[:5]
    assert list(estimates(result, "se").values()) == pytest.approx(expected, rel=1e-4)


@settings(max_examples=20)
@given(seeds, flags, slopes)
def test_loglinear_is_the_ordered_regression_of_log_means(seed, weighted, slope):
    rows = simulated_survey(seed, 15, weighted=weighted, slope=slope)
    y = literal.loglinear(rows, SMALL)
    product = y[1] * y[2] * y[4]
    result = fitted(rows, SMALL, "loglinear")
    assert numbers(result) == pytest.approx([*y, product], abs=1e-5)
    assert result.score("212") == pytest.approx((y[0] * y[3] - product) / (1 - product), abs=1e-4)


def readings(count):
    middle = st.lists(st.integers(0, 100), min_size=count - 2, max_size=count - 2)
    return st.tuples(st.integers(70, 100), middle, st.integers(0, 50)).map(
        lambda parts: [parts[0], *parts[1], parts[2]]
    )


utilities = st.integers(-10, 10).map(lambda tenth: tenth / 10)
person = st.tuples(
    st.tuples(*map(readings, SMALL.counts)),
    st.tuples(utilities, utilities, utilities, utilities),
    st.sampled_from([1.0, 0.5, 3.0]),
)


def fit_people(people, model, power):
    rows = []
    for who, (levels, values, weight) in enumerate(people):
        states = dict(zip(("311", "121", "113", "323"), values, strict=True))
        rows += rated(str(who), levels, weight=weight) + valued(str(who), states, weight=weight)
    off = {"exclude-above-level-1": "no", "exclude-below-pits": "no"}
    return fitted(rows, SMALL, model, mapping=f"power:{power}", **off)


@settings(max_examples=150)
@given(st.lists(person, min_size=1, max_size=5), st.sampled_from([1, 1.6]))
def test_maut_individual_is_the_mean_of_each_persons_five_steps(people, power):
    functions = [
        (literal.multiplicative(list(map(literal.disvalues, levels)), u[:3], u[3], power), weight)
        for levels, u, weight in people
    ]
    functions = [(function, weight) for function, weight in functions if function]
    assume(functions)
    expected = np.average(
        [[function(state) for state in every_state(SMALL)] for function, _ in functions],
        axis=0,
        weights=[weight for _, weight in functions],
    )
    result = fit_people(people, "maut-individual", power)
    assert len(result.used) == len(functions)
    assert result.score(every_state(SMALL)) == pytest.approx(expected, abs=1e-8)


@settings(max_examples=150)
@given(st.lists(person, min_size=1, max_size=5), st.sampled_from([1, 1.6]))
def test_maut_mean_takes_the_five_steps_once_on_the_means(people, power):
    weights = [weight for *_, weight in people]
    levels = [
        np.average([literal.disvalues(p[0][j]) for p in people], 0, weights) for j in range(3)
    ]
    *corners, pits = np.average([p[1] for p in people], 0, weights).round(13)
    function = literal.multiplicative(levels, corners, pits, power)
    if function is None:
        with pytest.raises(FitError, match="fewer than two corner"):
            fit_people(people, "maut-mean", power)
    else:
        scores = fit_people(people, "maut-mean", power).score(every_state(SMALL))
        assert scores == pytest.approx([function(s) for s in every_state(SMALL)], abs=1e-8)


@settings(max_examples=25)
@given(seeds, st.sampled_from(["maut-mean", "maut-individual"]), flags)
def test_the_back_off_and_joint_solve_match_a_search(seed, model, cubic):
    draw = np.random.default_rng(seed)
    states = {code: v + draw.uniform(0, 8) for code, v in HUI2_STATES.items()} | {"111111": 100}
    levels = [[100, *(v + draw.uniform(-8, 8) for v in r[1:-1]), 0] for r in HUI2_LEVELS]

    def mapped(d):
        v = 1 - d
        return 1 - (2.5 * (v - v**3) - 3.5 * (v**2 - v**3) + v**3) if cubic else d**1.433

    mapping = "cubic:2.5,-3.5" if cubic else "power:1.433"
    result = fitted(hui2_person("a", levels, states), HUI2, model, mapping=mapping)
    some = every_state(HUI2)[::397]
    function = literal.hui2(levels, states, mapped)
    assert result.score(some) == pytest.approx([function(state) for state in some], abs=1e-8)
