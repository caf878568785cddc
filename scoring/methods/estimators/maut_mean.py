"""Torrance's U2: average the rescaled answers, then build one function."""

from collections.abc import Iterator

import numpy as np

from scoring.methods.arrays import Floats
from scoring.methods.estimators import maut_answers, maut_reports
from scoring.methods.estimators.maut_functions import Functions, calibrate, warn
from scoring.methods.formulas.multiplicative import Multiplicative
from scoring.methods.mapping import ESTIMATED, BothWays, Curve
from scoring.methods.model import Estimate, Figures, Model, Solution
from scoring.methods.options import Options
from scoring.methods.sample import FitError, Sample


def _estimate(sample: Sample, methods: tuple[str, ...], options: Options) -> Estimate:
    people, answers, clipped = maut_answers.gather(sample, methods)
    weights = sample.table.respondent_weights()[people]
    both_ways = BothWays.gather(sample.table, people)

    def solve(counts: Floats) -> tuple[Functions, Curve, dict[str, float], Multiplicative]:
        curve = both_ways.curve(options["mapping"], weights * counts)
        group = calibrate(answers.mean(weights * counts), curve)
        for (_, label), broken in group.faults.items():
            if broken[0]:
                raise FitError(f"On average, the respondents {label[0].lower()}{label[1:]}.")
        parameters = {name: float(values[0]) for name, values in group.parameters().items()}
        if options["mapping"] in ESTIMATED:
            parameters |= curve.parameters
        function = Multiplicative(members=tuple(group.members(np.arange(1), np.ones(1))))
        return group, curve, parameters, function

    group, curve, parameters, function = solve(np.ones(len(people)))
    warn(sample, curve, int(clipped.sum()))
    if group.clipped[0]:
        sample.warnings.append(
            "A corner weight of the group lay outside its range and was clipped."
        )
    if group.floored[0]:
        sample.warnings.append(
            "A level rated below its attribute's last level made a factor of the product "
            "negative, so it is floored at 0."
        )
    if group.scale[0] == 0:
        sample.warnings.append(
            "Nobody gave up anything to avoid the pits, so every state scores 1."
        )
    return Estimate(
        function=function,
        parameters=parameters,
        respondents=people,
        refit=lambda counts: Solution(*solve(counts)[2:]),
        figures={
            "corners_from": "+".join(methods),
            "back_off": answers.backed_off,
            "mapping": str(curve),
            "clipped": int(clipped.sum()),
            "floored": len(people) if group.floored[0] else 0,
        },
        anchors=answers.anchors,
    )


def _paragraph(options: Options, figures: Figures) -> Iterator[str]:
    yield (
        "One multiplicative multi-attribute function was built from the group's mean ratings of "
        "levels and mean values of the corner states."
    )
    yield maut_reports.mapping_sentence(options, figures)


MODEL = Model(
    name="maut-mean",
    title="Multi-attribute, from the means",
    description=(
        "Builds one multiplicative function from the group's mean level ratings and corner states."
    ),
    reads=("valuations",),
    options=maut_answers.OPTIONS,
    quick=True,
    methods=maut_answers.choose_methods,
    estimate=_estimate,
    parameter_labels=maut_reports.parameter_labels,
    paragraph=_paragraph,
    figure_labels=maut_reports.FIGURE_LABELS,
    own_exhibits=maut_reports.ATTRIBUTES,
)
