"""Torrance's U1: build each respondent's function, then average the functions."""

from collections.abc import Iterator

import numpy as np

from scoring.methods.arrays import Floats, column_means, moments
from scoring.methods.estimators import maut_answers, maut_reports
from scoring.methods.estimators.maut_functions import calibrate, warn
from scoring.methods.formulas.multiplicative import Multiplicative
from scoring.methods.mapping import ESTIMATED, BothWays
from scoring.methods.model import Estimate, Figures, Model, Solution
from scoring.methods.options import Options
from scoring.methods.sample import Sample, counted


def _median(values: Floats, weights: Floats) -> float:
    order = np.argsort(values, kind="stable")
    below = np.cumsum(weights[order]) / weights.sum()
    return float(values[order][np.searchsorted(below, [0.5 - 1e-12, 0.5 + 1e-12])].mean())


def _estimate(sample: Sample, methods: tuple[str, ...], options: Options) -> Estimate:
    people, answers, clipped = maut_answers.gather(sample, methods)
    weights = sample.table.respondent_weights()[people]
    curve = BothWays.gather(sample.table, people).curve(options["mapping"], weights)
    functions = calibrate(answers, curve)
    for (rule, label), broken in functions.faults.items():
        caught = np.zeros_like(sample.kept)
        caught[people[broken]] = True
        sample.exclude(rule, label, caught)
    sample.require_someone()

    named = functions.parameters()
    table = np.column_stack(list(named.values()))
    # Sorted by their own numbers, the stored functions say nothing of whose they are.
    rows = np.lexsort([weights, *table.T[::-1]])
    rows = rows[sample.kept[people[rows]]]
    table, weights = table[rows], weights[rows]
    trades = functions.scale[rows] > 0
    # Someone who trades nothing has no corner weights, and c comes first, then the c_j.
    table[~trades, : 1 + len(answers.levels)] = np.nan

    def averages(counts: Floats) -> dict[str, float]:
        means = column_means(table, weights * counts)
        if counts[trades].any():
            # c has no upper limit, so one person could carry its mean. The paper gives its median.
            means[0] = _median(table[trades, 0], (weights * counts)[trades])
        return {name: float(x) for name, x in zip(named, means, strict=True) if not np.isnan(x)}

    parameters, errors = averages(np.ones(len(rows))), {}
    for name, column in list(zip(named, table.T, strict=True))[1:]:
        known = ~np.isnan(column)
        if known.sum() > 1:
            together = np.zeros(known.sum(), dtype=int)
            errors[name] = float(moments(together, column[known], weights[known], 1).se[0])
    if options["mapping"] in ESTIMATED:
        parameters |= curve.parameters

    clips = int((clipped | functions.clipped)[rows].sum())
    floors = int(functions.floored[rows].sum())
    warn(sample, curve, clips)
    if floors:
        sample.warnings.append(
            f"For {counted(floors, 'respondent')}, a level rated below its attribute's last level "
            "made a factor of the product negative, so it is floored at 0."
        )
    return Estimate(
        function=Multiplicative(members=tuple(functions.members(rows, weights))),
        parameters=parameters,
        respondents=people[rows],
        refit=lambda counts: Solution(averages(counts), None),
        errors=errors,
        figures={
            "corners_from": "+".join(methods),
            "back_off": answers.backed_off,
            "mapping": str(curve),
            "clipped": clips,
            "floored": floors,
            "traded_nothing": int((~trades).sum()),
        },
        anchors=answers.anchors,
    )


def _paragraph(options: Options, figures: Figures) -> Iterator[str]:
    yield (
        "A multiplicative multi-attribute function was built for each respondent, from their "
        "ratings of levels and their values of the corner states. The value set is the mean of "
        "these functions."
    )
    yield maut_reports.mapping_sentence(options, figures)


MODEL = Model(
    name="maut-individual",
    title="Multi-attribute, person by person",
    description="Builds a multiplicative function for each respondent and averages the functions.",
    reads=("valuations",),
    options=maut_answers.OPTIONS,
    quick=True,
    methods=maut_answers.choose_methods,
    estimate=_estimate,
    parameter_labels=maut_reports.parameter_labels,
    paragraph=_paragraph,
    figure_labels=maut_reports.FIGURE_LABELS,
    own_exhibits=maut_reports.ATTRIBUTES,
    equation_note=(
        "Each person has their own, and the value set is the mean of them. "
        "The table gives mean parameters, and the median c."
    ),
)
