"""Fit a model to a table of valuations. The worker and the command line both come here."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from elicitation.errors import InputError
from scoring.methods import bootstrap, durations, preparation
from scoring.methods.arrays import Floats
from scoring.methods.estimators import (
    loglinear,
    maut_individual,
    maut_mean,
    ols,
    random_effects,
    tobit,
)
from scoring.methods.exclusions import apply_rules
from scoring.methods.model import Estimate, Model, Solution
from scoring.methods.result import Fit
from scoring.methods.sample import FitError, Sample
from scoring.methods.valuations import Valuations
from scoring.methods.value_sets import Origin, ValueSet

__all__ = ["MODELS", "Fit", "FitError", "check_options", "fit"]

_SHARED_OPTIONS = (*preparation.OPTIONS, *durations.OPTIONS, *bootstrap.OPTIONS)

MODELS: dict[str, Model] = {
    name: replace(model, options=model.options + _SHARED_OPTIONS)
    for name, model in {
        "maut-individual": maut_individual.MODEL,
        "maut-mean": maut_mean.MODEL,
        "ols": ols.MODEL,
        "random-effects": random_effects.MODEL,
        "tobit": tobit.MODEL,
        "loglinear": loglinear.MODEL,
    }.items()
}


def check_options(model: str, options: Mapping[str, object]) -> dict[str, str]:
    """Every option of the model in its standard spelling, with the defaults filled in."""
    if model not in MODELS:
        raise InputError(f"No model is called '{model}'. Choose {', '.join(MODELS)}.")
    known = {option.name: option for option in MODELS[model].options}
    checked = {name: option.default for name, option in known.items()}
    for given, value in options.items():
        name = given.strip().casefold().replace("_", "-")
        if name not in known:
            raise InputError(
                f"The model {model} has no option '{given}'. Its options are {', '.join(known)}."
            )
        checked[name] = known[name].check(value)
    return checked


def fit(
    valuations: Valuations,
    model: str,
    options: Mapping[str, object] | None = None,
    progress: bootstrap.Progress | None = None,
) -> Fit:
    """Fit, or raise a FitError that says why not and who had been left out by then."""
    checked = check_options(model, options or {})
    sample = Sample(valuations)
    try:
        result = _fit(sample, model, checked)
        if checked["bootstrap"] == "0":
            return result
        replicates = result.bootstrap(int(checked["bootstrap"]), int(checked["seed"]), progress)
    except FitError as error:
        error.excluded, error.flow = sample.excluded, tuple(sample.flow)
        raise
    if replicates.failed:
        sample.warnings.append(
            f"{replicates.failed} of {replicates.count} bootstrap resamples could not be fitted, "
            "so the intervals may be too narrow."
        )
    return replace(result, replicates=replicates, warnings=tuple(sample.warnings))


def _fit(sample: Sample, name: str, options: dict[str, str]) -> Fit:
    model, given = MODELS[name], sample.table
    if not len(given):
        raise FitError("There are no valuations yet.")
    preparation.choose_answers(sample, options)
    methods = model.methods(sample, options)
    durations.choose_duration(sample, methods, options)
    apply_rules(sample, methods, options)
    equity = durations.adjust_for_equity(sample, methods) if options["equity"] == "yes" else None
    stored_values = sample.table.value
    preparation.transform_worse_than_dead(sample, methods, options)
    test = durations.check_pooling(sample, methods, options)
    estimate = model.estimate(sample, methods, options)
    if test:
        estimate = replace(estimate, figures=estimate.figures | {"duration_test": test})
    if equity:
        estimate = _on_whole_life_scale(estimate, *equity)
        sample.warnings.append(
            "Utilities are on a whole-life scale, on which full health over the durations asked "
            f"is worth {estimate.function.full_health:.4g}. They are not weights per year."
        )
    rows = sample.rows
    years = durations.stated_durations(rows.where(rows.by(*methods) & rows.living))
    value_set = ValueSet(
        system=given.system,
        function=estimate.function,
        method="+".join(methods),
        duration=years[0] if len(years) == 1 else None,
        origin=Origin(model=name, options=options, respondents=len(estimate.respondents)),
        cautions=tuple(sample.warnings),
    )
    return Fit(
        model=name,
        options=options,
        value_set=value_set,
        estimate=estimate,
        methods=methods,
        valuations=given,
        rows=rows,
        stored_values=stored_values[sample.kept[sample.table.respondent]],
        excluded=sample.excluded,
        flow=tuple(sample.flow),
        warnings=tuple(sample.warnings),
    )


def _on_whole_life_scale(estimate: Estimate, before: Floats, after: Floats) -> Estimate:
    before, after = before[estimate.respondents], after[estimate.respondents]

    def worth(counts: Floats) -> dict[str, float]:
        return {"full_health": float((counts * after).sum() / (counts * before).sum())}

    def refit(counts: Floats) -> Solution:
        parameters, function = estimate.refit(counts)
        scaled = function and function.model_copy(update=worth(counts))
        return Solution(parameters | worth(counts), scaled)

    whole = worth(np.ones(len(before)))
    return replace(
        estimate,
        function=estimate.function.model_copy(update=whole),
        parameters=estimate.parameters | whole,
        refit=refit,
    )
