"""A normal intercept for each respondent, by maximum likelihood from per-respondent sums.

With θ the variance between respondents over that within, a respondent with n valuations adds
r'r − θ/(1 + nθ)·(Σr)² to the sum of squares. The coefficients and the variance then have closed
forms, which leaves a search over θ alone, on matrices no larger than the number of terms.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scoring.methods.arrays import Floats, cross_products
from scoring.methods.estimators import regression
from scoring.methods.estimators.regression import Observations
from scoring.methods.model import Estimate, Figures, Model, Solution
from scoring.methods.options import Options
from scoring.methods.sample import FitError, Sample

_RATIOS = (0.0, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0, 1e4, 1e6)
"""Where θ is tried first. A small sample's likelihood can have more than one peak."""

_EXACT = 1e-14
"""A residual variance below this is rounding error."""


class _Point(NamedTuple):
    ratio: float
    beta: Floats
    variance: float
    log_likelihood: float
    slope: float
    gram: Floats

    @property
    def spreads(self) -> dict[str, float]:
        between = self.variance * self.ratio
        return {"sigma": math.sqrt(self.variance), "sigma_respondent": math.sqrt(between)}


class _Sums:
    def __init__(self, data: Observations) -> None:
        self.data = data
        ones = np.ones(len(data.loss))
        self.weights = data.person_weights()
        self.sizes = data.per_person(ones)
        self.sums = np.column_stack([data.person_sums(ones), data.per_person(data.loss)])
        self.squares = data.per_person(data.loss**2)
        self.distinct, self.kind = np.unique(self.sizes, return_inverse=True)
        self.alike = [np.flatnonzero(self.sizes == size) for size in self.distinct]
        self.blocks = [np.asfortranarray(self.sums[people]) for people in self.alike]

    def profile(self, counts: Floats) -> Callable[[float], _Point]:
        """The best fit at any θ, with each respondent counted so many times."""
        data, sizes, weights = self.data, self.distinct, self.weights * counts
        rows = weights[data.person]
        whole = np.empty((self.sums.shape[1],) * 2)
        whole[:-1, :-1] = data.gram(rows)
        data.terms.require_estimable(whole[:-1, :-1])
        whole[-1, :-1] = whole[:-1, -1] = data.project(rows * data.loss)
        whole[-1, -1] = (weights * self.squares).sum()
        pairs = zip(self.alike, self.blocks, strict=True)
        between = np.array([cross_products(s, weights[people]).ravel() for people, s in pairs])
        people = np.bincount(self.kind, weights)
        n = float(people @ sizes)

        def at(ratio: float) -> _Point:
            shrink = 1 / (1 + sizes * ratio)
            cross = whole - np.einsum("g,gk->k", ratio * shrink, between).reshape(whole.shape)
            beta = data.terms.minimise(cross[:-1, :-1], cross[:-1, -1])
            contrast = np.concatenate([-beta, [1]])
            products = (contrast[:, None] * contrast).ravel()
            variance = max(float(cross.ravel() @ products) / n, _EXACT)
            slope = shrink**2 @ np.einsum("gk,k->g", between, products) / variance - people @ (
                sizes * shrink
            )
            height = people @ np.log(shrink) - n * (math.log(2 * math.pi * variance) + 1)
            return _Point(
                ratio, beta, variance, float(height) / 2, float(slope) / 2, cross[:-1, :-1]
            )

        return at

    def solve(self, counts: Floats) -> _Point:
        at = self.profile(counts)
        points = [at(0.0)]
        if points[0].variance <= _EXACT:
            return points[0]
        points += map(at, _RATIOS[1:])
        peaks = [_peak(at, a, b) for a, b in pairwise(points) if a.slope > 0 >= b.slope]
        if points[0].slope <= 0:
            peaks.append(points[0])
        if points[-1].slope > 0:
            peaks.append(points[-1])
        return max(peaks, key=lambda point: point.log_likelihood)

    def covariance(self, best: _Point) -> Floats | None:
        """The inverse of the observed information, in a sandwich where there are weights."""
        if best.variance <= _EXACT:
            return None
        data, w, n, v = self.data, self.weights, self.sizes, best.variance
        residual = data.loss - data.predict(best.beta)
        x, total, shrink = self.sums[:, :-1], data.per_person(residual), 1 / (1 + n * best.ratio)
        pull = (shrink * total) ** 2
        # The parameters are β, the variance within and θ, which drops out when it is on a bound.
        p = len(best.beta)
        information = np.zeros((p + 2, p + 2))
        information[:p, :p] = best.gram / v
        information[p, p] = (w * n).sum() / (2 * v**2)
        information[-1, :p] = information[:p, -1] = (x.T * (w * total * shrink**2)).sum(axis=1) / v
        information[-1, p] = information[p, -1] = (w * pull).sum() / (2 * v**2)
        information[-1, -1] = (w * (n * shrink * pull / v - (n * shrink) ** 2 / 2)).sum()
        size = p + 2 if 0 < best.ratio < _RATIOS[-1] else p
        bread = data.terms.inverse(information[:size, :size], np.append(best.beta, [1, 1])[:size])
        if not data.weighted:
            return bread
        shared = best.ratio * shrink * total
        scores = np.column_stack(
            [
                (data.person_sums(residual) - x * shared[:, None]) / v,
                ((data.per_person(residual**2) - shared * total) / v - n) / (2 * v),
                (pull / v - n * shrink) / 2,
            ]
        )
        return regression.sandwich(bread, scores[:, :size] * w[:, None])


def _peak(at: Callable[[float], _Point], low: _Point, high: _Point) -> _Point:
    """Where the slope is 0, by the Illinois rule. Importing scipy takes longer than a fit."""
    (a, slope_a), (b, slope_b), point = (low.ratio, low.slope), (high.ratio, high.slope), high
    for _ in range(100):
        point = at((a * slope_b - b * slope_a) / (slope_b - slope_a))
        if point.slope == 0 or abs(point.ratio - b) < 1e-11 * (1 + b):
            break
        if point.slope * slope_b < 0:
            a, slope_a = b, slope_b
        else:
            slope_a /= 2
        b, slope_b = point.ratio, point.slope
    return point


def require_repeated_answers(data: Observations) -> None:
    if not 1 < len(data.respondents) < len(data.loss):
        raise FitError(
            "A random intercept needs at least two respondents, and someone with more than one "
            "valuation, to tell differences between people from noise. The model ols does not."
        )


def _estimate(sample: Sample, methods: tuple[str, ...], options: Options) -> Estimate:
    terms = regression.additive_terms(sample, options)
    data = Observations.gather(sample, methods, terms)
    terms.require_estimable(data.gram(data.weight))
    require_repeated_answers(data)
    sums = _Sums(data)

    def refit(counts: Floats) -> Solution:
        point = sums.solve(counts)
        return Solution(terms.named(point.beta) | point.spreads, terms.additive(point.beta))

    best = sums.solve(data.everyone)
    if best.ratio == 0:
        sample.warnings.append(
            "Respondents differ no more than noise explains, so the estimates are those of ols."
        )
    figures = {
        "log_likelihood": best.log_likelihood if best.variance > _EXACT else None,
        "intraclass_correlation": best.ratio / (1 + best.ratio),
    }
    return regression.report(
        sample,
        data,
        best.beta,
        sums.covariance(best),
        spreads=best.spreads,
        figures=figures,
        refit=refit,
    )


def _paragraph(options: Options, figures: Figures) -> Iterator[str]:
    yield (
        "An additive function, with a decrement for each level, was fitted with a random "
        "intercept for each respondent."
    )
    yield from regression.term_sentences(options)


MODEL = Model(
    name="random-effects",
    title="Random effects",
    description=(
        "Adds up a decrement for each level, allowing each respondent to value high or low overall."
    ),
    reads=("valuations",),
    options=regression.OPTIONS,
    quick=True,
    methods=regression.choose_methods,
    estimate=_estimate,
    parameter_labels=regression.parameter_labels,
    paragraph=_paragraph,
)
