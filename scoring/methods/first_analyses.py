"""The analyses that a study starts with when its protocol plans none."""

from elicitation.valuation import VALUATION_METHODS
from scoring.methods.dataset import Dataset
from scoring.methods.estimators import maut_individual, maut_mean, ols, random_effects
from scoring.methods.model import Model
from scoring.methods.options import Options


def first_analyses(dataset: Dataset) -> list[tuple[Model, Options]]:
    valuations = dataset.valuations
    if not len(valuations):
        return []
    if (valuations.attribute > 0).any():
        return [(maut_individual.MODEL, {}), (maut_mean.MODEL, {})]
    repeated = 1 < len(valuations.respondents) < len(valuations)
    # In the pages' order, since the first wins a tie.
    counts = {
        name: int(valuations.by(name).sum())
        for name, method in VALUATION_METHODS.items()
        if method.is_standard_choice
    }
    options = {"method": max(counts, key=counts.__getitem__)} if all(counts.values()) else {}
    return [(random_effects.MODEL if repeated else ols.MODEL, options)]
