"""What the Python interface returns. It shows little of the inside, which is free to change."""

import copy
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from elicitation.tables.findings import counted
from elicitation.tables.sources import Source, is_frame
from elicitation.tables.states import state_fields, states_by_row
from elicitation.tables.systems import load_system
from elicitation.tables.table import open_table
from scoring.methods import value_sets
from scoring.methods.arrays import Floats
from scoring.methods.result import Fit
from scoring.tables.fits import fit_table
from scoring.tables.scores import utilities_by_state
from scoring.tables.value_set_files import write_value_set


class ValueSet:
    def __init__(self, value_set: value_sets.ValueSet) -> None:
        self._value_set = value_set

    def __repr__(self) -> str:
        origin, system = self._value_set.origin, self._value_set.system
        return f"<{type(self).__name__}: {origin.model} on the system {system.name}>"

    def score(self, states: Any) -> Floats:
        """One utility for each state: a code, a sequence of levels, `dead`, or a frame's row."""
        if getattr(states, "hasnans", False):
            # A frame's column. A stand-in keeps each state's place in any message.
            missing = np.asarray(states.isna())
            _warn([f"{counted(int(missing.sum()), 'missing state')}, scored as NaN."], depth=3)
            filled = states.astype(object).where(~missing, "dead")
            return np.where(missing, np.nan, self._value_set.score(filled))
        if not is_frame(states) or not any(isinstance(name, str) for name in states.columns):
            return self._value_set.score(states)
        system = self._value_set.system
        # The reader passes over empty rows. A column of row numbers keeps each in its place.
        numbered = states.assign(**{"#": range(len(states))})
        if numbered.empty:
            return np.empty(0)
        with open_table(numbered, state_fields(system)) as table:
            codes = states_by_row(table, system, "scored as NaN")
        _warn(table.findings.notes, depth=3)
        utilities = utilities_by_state(self._value_set, codes)
        return np.array([utilities[code] if code else np.nan for code in codes])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `load_value_set` and `chanceboard score` read."""
        write_value_set(path, self._value_set)


class FittedValueSet(ValueSet):
    def __init__(self, fit: Fit, notes: Iterable[str]) -> None:
        super().__init__(fit.value_set)
        self._summary = fit.summary()
        self.notes = tuple(notes)

    def summary(self) -> dict[str, Any]:
        """The object that `chanceboard fit --json` prints."""
        return copy.deepcopy(self._summary)


def fit_valuations(
    source: Source,
    system: str | os.PathLike[str] | Sequence[int],
    model: str,
    options: Mapping[str, object],
) -> FittedValueSet:
    spelt = (
        os.fspath(system) if isinstance(system, str | os.PathLike) else ",".join(map(str, system))
    )
    notes: list[str] = []
    try:
        fit = fit_table(source, load_system(spelt, notes), model, options, notes.append)
    finally:
        _warn(notes, depth=4)
    return FittedValueSet(fit, notes)


def _warn(notes: Iterable[str], depth: int) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=depth)
