"""Regression in which the lowest values only say that a state is at least that bad."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scoring.methods.arrays import TIE, Floats
from scoring.methods.estimators import regression
from scoring.methods.estimators.ols import least_squares
from scoring.methods.estimators.random_effects import require_repeated_answers
from scoring.methods.estimators.regression import Observations
from scoring.methods.estimators.tobit_likelihood import Likelihood, Point
from scoring.methods.model import Estimate, Figures, Model, Solution
from scoring.methods.options import Option, Options, decimal, spell, switch
from scoring.methods.sample import FitError, Sample, counted

_NO_CONVERGENCE = (
    "The Tobit model did not converge. That happens when nearly all valuations of some levels are "
    "at the floor, or when the others fit with no error at all. Add valuations, lower the floor, "
    "or use random-effects or ols."
)


def _maximise(likelihood: Likelihood, start: Floats) -> Point:
    """Newton's method, each step keeping the levels in order where that is required."""
    terms = likelihood.data.terms
    h = len(terms.names)
    point = likelihood.at(start)
    for _ in range(60):
        scores, information = likelihood.derivatives(point)
        gradient = scores.sum(axis=0)
        # Away from its peak the random model's likelihood need not be concave.
        values, vectors = np.linalg.eigh(information)
        if np.abs(values).min() < 1e-13 * values.max():
            break
        curvature = (vectors * np.abs(values)) @ vectors.T
        target = terms.minimise(curvature, curvature @ point.theta + gradient)
        step = target - point.theta
        if np.abs(step).max() < 1e-8 * (1 + np.abs(target).max()):
            return likelihood.at(target)
        for share in 0.5 ** np.arange(30):
            if point.theta[h] + share * step[h] > 0:
                trial = likelihood.at(point.theta + share * step)
                # Next to the peak, the gain is smaller than the quadrature's own error.
                if trial.log_likelihood >= point.log_likelihood or share * gradient @ step < 1e-3:
                    break
        else:
            break
        point = trial
    raise FitError(_NO_CONVERGENCE)


def _estimate(sample: Sample, methods: tuple[str, ...], options: Options) -> Estimate:
    terms = regression.additive_terms(sample, options)
    data = Observations.gather(sample, methods, terms)
    random, ceiling, p = options["random"] == "yes", 1 - float(options["floor"]), len(terms.names)
    data = replace(data, loss=np.minimum(data.loss, ceiling))
    censored = (data.loss > ceiling - TIE) | (data.censored & (data.loss > TIE))
    beta = least_squares(data, data.weight)
    if random:
        require_repeated_answers(data)
    unbounded = data.project(np.where(censored, 0.0, 1.0)) == 0
    if unbounded.any() and (not terms.ordered or censored.all()):
        raise FitError(
            f"Every valuation with {terms.describe(unbounded)} is censored, so the data do not "
            "say how bad that is. Add valuations, lower the floor, or use random-effects or ols."
        )
    sigma = np.sqrt(np.average((data.loss - data.predict(beta)) ** 2, weights=data.weight))
    if sigma < TIE:
        raise FitError(_NO_CONVERGENCE)
    rows = np.ones(len(censored)) if random else data.weight
    people = data.person_weights() if random else data.everyone
    likelihood = Likelihood(data, censored, random, rows, people)
    start = np.append(beta, 1) / sigma
    best = _maximise(likelihood, np.append(start, 0.7) if random else start)

    def natural(theta: Floats) -> tuple[Floats, dict[str, float]]:
        spreads = zip(("sigma", "sigma_respondent"), (1, *np.abs(theta[p + 1 :])), strict=False)
        return theta[:p] / theta[p], {name: float(size / theta[p]) for name, size in spreads}

    def refit(counts: Floats) -> Solution:
        terms.require_estimable(data.gram(counts[data.person]))
        point = _maximise(replace(likelihood, person_weights=people * counts), best.theta)
        beta, spreads = natural(point.theta)
        return Solution(terms.named(beta) | spreads, terms.additive(beta))

    beta, spreads = natural(best.theta)
    covariance = None
    if len(data.respondents) > 1:
        scores, information = likelihood.derivatives(best)
        inner = terms.inverse(information, best.theta)
        if data.weighted or not random:
            inner = regression.sandwich(inner, scores)
        delta = np.column_stack([np.eye(p), -beta]) / best.theta[p]
        covariance = delta @ inner[: p + 1, : p + 1] @ delta.T
    figures = {"log_likelihood": best.log_likelihood, "censored": int(censored.sum())}
    return regression.report(
        sample, data, beta, covariance, spreads=spreads, figures=figures, refit=refit, latent=True
    )


def _read_floor(text: str) -> str:
    if decimal(text) >= 1:
        raise ValueError(text)
    return spell(decimal(text))


def _paragraph(options: Options, figures: Figures) -> Iterator[str]:
    yield "An additive function, with a decrement for each level, was fitted by Tobit regression."
    yield from regression.term_sentences(options)
    if options["random"] == "yes":
        yield "Each respondent had a random intercept."
    if censored := figures.get("censored"):
        yield (
            f"The model read {counted(censored, 'valuation')} as censored, being at or below the "
            f"floor of {options['floor'].replace('-', '−')}, or marked so in the data."
        )
    else:
        yield "No valuation was censored."


MODEL = Model(
    name="tobit",
    title="Tobit",
    description=(
        "Adds up a decrement for each level, reading values at the floor as that low or lower."
    ),
    reads=("valuations",),
    options=(
        Option(
            "floor",
            "Floor",
            "Values at or below this are censored at it. So are rows marked censored, at their "
            "own value.",
            "-1",
            accepts="a number below 1",
            read=_read_floor,
        ),
        switch("random", "Random intercept", "Allow each respondent to value high or low overall."),
        *regression.OPTIONS,
    ),
    quick=False,
    methods=regression.choose_methods,
    estimate=_estimate,
    parameter_labels=regression.parameter_labels,
    paragraph=_paragraph,
)
