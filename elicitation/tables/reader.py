"""Reading any kind of table that a list of fields describes."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from elicitation.errors import InputError
from elicitation.tables.fields import Field
from elicitation.tables.sources import Source
from elicitation.tables.table import Table, open_table


class Record(NamedTuple):
    row: int
    values: dict[str, Any]
    """By field name. None where the cell is missing or the column is absent."""


class Records(NamedTuple):
    records: list[Record]
    notes: tuple[str, ...]


def read_table(
    source: Source,
    fields: Sequence[Field],
    *,
    check: Callable[[dict[str, Any]], None] | None = None,
) -> Records:
    """Read every row, or raise a TableError that lists every fault.

    `check` sees each row's values, and raises InputError for a fault that spans cells or rows.
    """
    with open_table(source, fields) as table:
        records = read_records(table)
        for row, values in records:
            try:
                if check and not table.findings.at_fault(row):
                    check(values)
            except InputError as error:
                table.findings.fault(str(error), row)
        table.findings.check()
        if not records:
            raise InputError(" ".join(("No row is complete.", *table.findings.notes)))
        return Records(records, table.findings.notes)


def read_records(table: Table) -> list[Record]:
    """The rows of an open table, whose findings are left for the caller to add to and check."""
    table.check_headings()
    records = []
    for row, _, *parsed in table.parse([table.column(name) for name in table.fields]):
        values = dict(zip(table.fields, parsed, strict=True))
        keep = True
        for name, column in table.matched.items():
            if values[name] is not None:
                continue
            rule, place = table.fields[name].if_missing, table.place(column)
            if rule == "refuse":
                table.findings.fault(f"The {name} is missing.", row, place)
            else:
                outcome = "left out" if rule == "skip" else "left empty"
                table.findings.missing(row, f"column {place}", outcome)
            keep = keep and rule == "keep"
        if keep:
            records.append(Record(row, values))
    return records
