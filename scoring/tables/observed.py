"""Reading the mean values of states valued elsewhere, to validate a value set against."""

from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.systems.system import System
from elicitation.tables.fields import Field
from elicitation.tables.numbers import parse_decimal
from elicitation.tables.sources import Source
from elicitation.tables.states import STATE_ADVICE, StateColumns, state_fields
from elicitation.tables.table import open_table
from scoring.tables.valuation_fields import utility_fault


class ObservedMean(NamedTuple):
    state: str
    observed: float


class ObservedMeans(NamedTuple):
    rows: list[ObservedMean]
    """In the table's order. A state that it lists twice is here twice."""
    notes: tuple[str, ...]


def observed_fields(system: System) -> tuple[Field, ...]:
    observed = Field(
        "observed",
        _parse_utility,
        aliases=("observed mean", "observed value", "mean", "mean utility", "mean value"),
        fallbacks=("utility", "value", "tto", "sg"),
        required=True,
    )
    return observed, *state_fields(system)


def read_observed_means(source: Source, system: System) -> ObservedMeans:
    with open_table(source, observed_fields(system)) as table:
        where = StateColumns(table, system)
        if not where.found:
            table.lacks("state", STATE_ADVICE)
        table.check_headings()
        rows = []
        for row, _, state, observed in where.parse([table.column("observed")]):
            if state is None:
                table.findings.missing(row, where.place)
            elif observed is None:
                table.findings.missing(row, f"column {table.place(table.matched['observed'])}")
            else:
                rows.append(ObservedMean(state, observed))
        table.findings.check()
        if not rows:
            raise InputError("No row has both a state and its observed mean.")
        return ObservedMeans(rows, table.findings.notes)


def _parse_utility(text: str) -> float:
    value = parse_decimal(text)
    if cause := utility_fault(text, value):
        raise InputError(cause)
    return value
