"""The CLAMES function (McIntosh and others): a product of level weights, fitted to state means."""

import math
from collections.abc import Iterator

import numpy as np

from elicitation.systems.system import System
from scoring.methods.arrays import TIE, Floats, Mask, cross_products, ratio
from scoring.methods.estimators import regression
from scoring.methods.estimators.regression import Observations
from scoring.methods.estimators.terms import Terms
from scoring.methods.formulas.loglinear import LogLinear
from scoring.methods.model import Estimate, Figures, Model, Solution, level_parameters
from scoring.methods.options import Options, switch
from scoring.methods.sample import FitError, Sample, counted, listing


def _estimate(sample: Sample, methods: tuple[str, ...], options: Options) -> Estimate:
    terms = Terms(sample.table.system, ordered=True)
    data = Observations.gather(sample, methods, terms)
    terms.require_estimable(data.gram(data.weight))

    def state_means(counts: Floats) -> tuple[Floats, Floats, Mask]:
        weights = data.weight * counts[data.person]
        ratings = data.per_state(weights)
        means = 1 - ratio(data.per_state(weights * data.loss), ratings)
        return means, ratings, means > TIE

    def solve(counts: Floats) -> tuple[Floats, dict[str, float], LogLinear]:
        means, ratings, usable = state_means(counts)
        gram = cross_products(data.dummies, ratings * usable)
        terms.require_estimable(gram, "better-than-dead state")
        logs = np.log(np.where(usable, means, 1))
        beta = terms.minimise(gram, -np.einsum("si,s->i", data.dummies, ratings * logs))
        weights = terms.table(np.exp(-beta), 1.0)
        product = math.prod(row[-1] for row in weights)
        if options["rescale"] == "yes" and product > 1 - TIE:
            raise FitError(
                "The fit puts the pits state at full health, so it cannot be rescaled to 0. "
                "Add valuations of worse states, or set rescale=no."
            )
        function = LogLinear(weights=weights, anchor=product if options["rescale"] == "yes" else 0)
        return beta, terms.named(np.exp(-beta)) | {"lambda": product}, function

    beta, parameters, function = solve(data.everyone)
    means, ratings, usable = state_means(data.everyone)
    left_out = [data.codes[place] for place in np.flatnonzero(~usable)]
    if left_out:
        sample.warnings.append(
            f"Left out {counted(len(left_out), 'state')} with a mean of 0 or less, which has no "
            f"logarithm: {listing(left_out, most=20)}."
        )
    sample.warnings += terms.order_warnings(beta)

    def errors(of: LogLinear, suffix: str) -> dict[str, float]:
        error = means[usable] - of.utilities(data.levels[usable])
        return {
            f"me{suffix}": float(error.mean()),
            f"mse{suffix}": float((error**2).mean()),
            f"weighted_mse{suffix}": float(np.average(error**2, weights=ratings[usable])),
        }

    counts = {
        "valuations": int(usable[data.state].sum()),
        "states": int(usable.sum()),
        "states_left_out": len(left_out),
    }
    unscaled = errors(LogLinear(weights=function.weights), "_before_rescaling")
    merged = [terms.names[place] for place in np.flatnonzero(terms.merged(beta))]
    return Estimate(
        function=function,
        parameters=parameters,
        respondents=data.respondents,
        refit=lambda counts: Solution(*solve(counts)[1:]),
        figures=counts | unscaled | errors(function, ""),
        merged=tuple(merged),
        states_left_out=tuple(left_out),
    )


def _parameter_labels(system: System) -> dict[str, str]:
    return level_parameters(system) | {"lambda": "Product of the weights at the pits"}


def _paragraph(options: Options, figures: Figures) -> Iterator[str]:
    yield (
        "A log-linear function, with a weight for each level and the levels in order, was "
        "fitted to the states' means."
    )
    if options["rescale"] == "yes":
        yield "The function was rescaled so that the pits state scores 0."


MODEL = Model(
    name="loglinear",
    title="Log-linear",
    description=(
        "Multiplies a weight for each level, fitted to the states' means with the levels in order."
    ),
    reads=("valuations",),
    options=(
        switch("rescale", "Put the pits at 0", "Rescale so that the pits state scores 0.", "yes"),
        regression.METHOD,
    ),
    quick=True,
    methods=regression.choose_methods,
    estimate=_estimate,
    parameter_labels=_parameter_labels,
    paragraph=_paragraph,
)
