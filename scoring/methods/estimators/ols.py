"""Least squares of 1 − u on level dummies, with standard errors clustered by respondent."""

from collections.abc import Iterator

import numpy as np

from scoring.methods.arrays import TIE, Floats, number
from scoring.methods.estimators import regression
from scoring.methods.estimators.regression import Observations
from scoring.methods.model import Estimate, Figures, Model, Solution
from scoring.methods.options import Options
from scoring.methods.sample import Sample


def least_squares(data: Observations, weights: Floats) -> Floats:
    gram = data.gram(weights)
    data.terms.require_estimable(gram)
    return data.terms.minimise(gram, data.project(weights * data.loss))


def _estimate(sample: Sample, methods: tuple[str, ...], options: Options) -> Estimate:
    terms = regression.additive_terms(sample, options)
    data = Observations.gather(sample, methods, terms)

    def refit(counts: Floats) -> Solution:
        beta = least_squares(data, data.weight * counts[data.person])
        return Solution(terms.named(beta), terms.additive(beta))

    beta = least_squares(data, data.weight)
    residual = data.loss - data.predict(beta)
    n, free = len(residual), int((~terms.merged(beta)).sum())
    covariance = None
    if len(data.respondents) > 1 and n > free:
        bread = terms.inverse(data.gram(data.weight), beta)
        scores = data.person_sums(data.weight * residual)
        covariance = regression.sandwich(bread, scores) * (n - 1) / (n - free)
    centred = data.loss - np.average(data.loss, weights=data.weight)
    left, total = ((data.weight * errors**2).sum() for errors in (residual, centred))
    figures = {"r_squared": number(1 - left / total) if total > TIE else None}
    return regression.report(
        sample, data, beta, covariance, spreads={}, figures=figures, refit=refit
    )


def _paragraph(options: Options, figures: Figures) -> Iterator[str]:
    yield (
        "An additive function, with a decrement for each level, was fitted by least squares, "
        "with standard errors clustered by respondent."
    )
    yield from regression.term_sentences(options)


MODEL = Model(
    name="ols",
    title="Least squares",
    description="Adds up a decrement for each level, with standard errors clustered by respondent.",
    reads=("valuations",),
    options=regression.OPTIONS,
    quick=True,
    methods=regression.choose_methods,
    estimate=_estimate,
    parameter_labels=regression.parameter_labels,
    paragraph=_paragraph,
)
