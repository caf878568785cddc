"""Two models from outside the source tree: one gives a value set, and the other has none."""

import numpy as np

from scoring.methods.estimators import regression
from scoring.methods.estimators.terms import Terms
from scoring.methods.exhibits.exhibit import Exhibit, ExhibitTable, Heading
from scoring.methods.model import Estimate, Model, OwnExhibits, Solution
from scoring.methods.options import Option
from scoring.methods.sample import FitError
from tests.extending.toy_formula import Hyperbolic


def _observations(sample, methods):
    """The valuations, and how many levels each one's state is from full health."""
    data = regression.Observations.gather(sample, methods, Terms(sample.dataset.system))
    if len(data.respondents) < 2:
        raise FitError("A toy needs two people.")
    return data, (data.levels - 1).sum(axis=1)[data.state]


def _equal_steps(sample, methods, options):
    data, steps = _observations(sample, methods)

    def refit(counts):
        weights = data.weight * counts[data.person]
        loss, step = (np.average(x, weights=weights) for x in (data.loss, steps))
        if loss >= 1:
            raise FitError("This toy cannot go below dead.")
        rate = float(loss / (1 - loss) / step)
        burdens = [list(range(count)) for count in sample.dataset.system.counts]
        return Solution({"rate": rate}, Hyperbolic(rate=rate, burdens=burdens))

    parameters, function = refit(data.everyone)
    return Estimate(function, parameters, data.respondents, refit, figures={"n": len(steps)})


def _latent(sample, methods, options):
    data, _ = _observations(sample, methods)
    scale = {"tens": 10, "hundreds": 100}[options["unit"]]

    def refit(counts):
        gloom = scale * np.average(data.loss, weights=data.weight * counts[data.person])
        return Solution({"gloom": float(gloom)}, None)

    return Estimate(None, refit(data.everyone).parameters, data.respondents, refit)


def _extremes(system, checks):
    table = ExhibitTable([Heading("Lowest value", "lowest")], [checks["extremes"]])
    yield Exhibit("extremes", "The gloomiest answer", table=table)


EQUAL_STEPS = Model(
    name="equal-steps",
    title="Equal steps",
    description="Counts every step down any attribute alike, and fits the mean state.",
    reads=("valuations",),
    options=(regression.METHOD,),
    quick=True,
    methods=regression.choose_methods,
    estimate=_equal_steps,
    parameter_labels=lambda system: {"rate": "Rate for each step"},
    paragraph=lambda options, figures: [f"One rate was fitted to {figures['n']} values."],
    figure_labels={"n": "Values read"},
)

GLOOM = Model(
    name="gloom",
    title="Gloom",
    description="Puts the mean loss on a scale of its own.",
    reads=("valuations",),
    options=(Option("unit", "Unit of gloom", "What to count in.", "tens", ("tens", "hundreds")),),
    quick=False,
    methods=lambda sample, options: regression.choose_methods(sample, {"method": "auto"}),
    estimate=_latent,
    parameter_labels=lambda system: {"gloom": "Mean gloom"},
    paragraph=lambda options, figures: [f"Gloom was counted in {options['unit']}."],
    own_exhibits=OwnExhibits(
        title="Extremes",
        checks=lambda fit: {"extremes": lambda: {"lowest": float(fit.rows.value.min())}},
        exhibits=_extremes,
    ),
)
