"""Rows of text, whatever format they came from."""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

HEAD_ROWS = 200

Row = tuple[int, list[str]]
"""A row's number, as its own program shows it, and its cells."""


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a sheet of a workbook, or a text split at one separator."""

    head: list[Row]
    """The first rows that hold anything."""
    rows: Callable[[], Iterator[Row]]
    """Every row, from the top, as often as it is called."""
    separator: str = ""
    sheet: str = ""
    named: bool = False
    """The format stores column names, and they are row 0."""
    notes: Sequence[str] = ()
    """Reading the rows may add to them."""
    labels: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    """The value labels of each column that has any, by the text of their codes."""
    variable_labels: Mapping[int, str] = field(default_factory=dict)


def is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip(" \t\r\n\xa0\x00\x1a")


def first_rows(rows: Iterator[Row]) -> list[Row]:
    head = []
    for row in rows:
        if not is_blank(row[1]):
            head.append(row)
            if len(head) == HEAD_ROWS:
                break
    return head


def cell_text(value: object) -> str:
    """A typed cell as text that loses nothing, and claims no digit that was already lost."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        if value != value:
            return ""
        if abs(value) >= 2**53:
            return f"{value:.14E}"
        return str(int(value)) if value.is_integer() else repr(float(value))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return _hours(value)
    return "" if value is None else str(value)


def _hours(time: datetime.timedelta) -> str:
    """`25:00:00`, as a spreadsheet shows it and reads it back."""
    minutes, milliseconds = divmod(round(abs(time).total_seconds() * 1000), 60_000)
    seconds = f"{milliseconds / 1000:06.3f}".removesuffix(".000")
    sign = "-" if time < datetime.timedelta(0) else ""
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds}"
