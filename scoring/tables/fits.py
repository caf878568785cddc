"""From a table of valuations to a fit."""

from collections.abc import Callable, Mapping

from elicitation.systems.system import System
from elicitation.tables.sources import Source
from elicitation.valuation import METHODS
from scoring.methods.dataset import Dataset
from scoring.methods.fitting import Fit, check_options, fit
from scoring.methods.valuations import Valuations
from scoring.tables.valuations import read_valuations


def fit_table(
    source: Source,
    system: System,
    model: str,
    options: Mapping[str, object],
    tell: Callable[[str], None],
) -> Fit:
    """`tell` hears the reader's notes before the fit starts, as they may explain its failure."""
    method = check_options(model, options).get("method")
    table = read_valuations(source, system, method=method if method in METHODS else None)
    for note in table.notes:
        tell(note)
    valuations = Valuations.from_rows(table.rows, system)
    del table
    return fit(Dataset(valuations), model, options)
