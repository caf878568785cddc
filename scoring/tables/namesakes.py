"""Columns whose heading is one of ours, and whose cells suggest that they mean something else.

Only the first rows are looked at, so that a preview of a large file says what its import will.
"""

from collections import defaultdict
from contextlib import suppress

from elicitation.errors import InputError
from elicitation.tables.cells import MISSING, fold
from elicitation.tables.numbers import parse_decimal
from elicitation.tables.table import Table
from scoring.tables.value_columns import ValueColumn

_ENOUGH_REPEATS = 4
"""Fewer equal readings than this may be chance."""
_BODY_WEIGHTS = (3, 500)
"""In kilograms or pounds. Sampling weights lie around 1, or else are mostly larger."""
_MOST_YEARS = 120


def without_own_health(
    table: Table, values: list[ValueColumn], valued: list[int]
) -> list[ValueColumn]:
    """Surveys repeat a person's rating of their own health on each of their rows, as `vas`.

    `valued` are the columns that say what a row values.
    """
    vas = next((each for each in values if each.method == "vas"), None)
    if not vas or not table.guessed("vas") or "respondent" not in table.matched:
        return values
    readings: dict[str, set[str]] = defaultdict(set)
    states: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    columns = map(table.sample, (table.matched["respondent"], vas.column, *valued))
    for who, reading, *state in zip(*columns, strict=True):
        if reading.strip() not in MISSING:
            readings[who].add(reading)
            states[who].add(tuple(state))
    repeats = sum(len(each) - 1 for each in states.values())
    if repeats < _ENOUGH_REPEATS or any(len(each) > 1 for each in readings.values()):
        return values
    cause = (
        f"Column {table.place(vas.column)} has one number for each respondent, whatever the "
        "state, so it looks like a rating of their own health."
    )
    del table.matched["vas"]
    if len(values) == 1:
        table.undecided.append("value")
        table.findings.fault(f"{cause} Which column holds the values?")
    else:
        table.findings.guess(f"{cause} It was not read.")
    return [each for each in values if each is not vas]


def review_weights_and_durations(table: Table) -> None:
    low, high = _BODY_WEIGHTS
    weights = _numbers(table, "weight")
    if weights and low <= min(weights) and max(weights) <= high:
        place = table.place(table.matched["weight"])
        if not fold(place).startswith("sampl"):
            table.findings.guess(
                f"Column {place} was read as the sampling weight, though its numbers "
                f"({min(weights):g} to {max(weights):g}) could be body weights."
            )
    if (longest := max(_numbers(table, "duration"), default=0)) > _MOST_YEARS:
        table.findings.guess(
            f"Column {table.place(table.matched['duration'])} was read as the duration, in years "
            f"spent in the state, though it runs to {longest:g}."
        )


def _numbers(table: Table, name: str) -> list[float]:
    """The first numbers of a field's column, unless someone chose that column."""
    numbers = []
    for cell in table.sample(table.matched[name]) if table.guessed(name) else ():
        with suppress(InputError):
            if cell not in table.missing:
                numbers.append(parse_decimal(cell.strip()))
    return numbers
