"""The labelled, typed columns of a table that we write."""

import datetime
import itertools
import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Cell = str | int | float | None
Rows = Iterable[Sequence[Any]]


@dataclass(frozen=True)
class Column:
    name: str
    """Letters, digits and underscores, at most 32, so that Stata and SPSS accept it."""
    label: str = ""
    kind: Literal["text", "number", "integer", "boolean"] = "text"
    """A boolean is written 1 or 0. In text, times are ISO 8601 and lists are joined by `;`."""
    description: str = ""
    """More for the codebook: units, and what each code means."""
    codes: tuple[str, ...] = ()
    """The value labels of 1, 2 and so on. Stata and SPSS get a text column's cells as codes."""

    def cell(self, value: Any) -> Cell:
        if value is None or (isinstance(value, str) and not value):
            return None
        if self.kind == "number":
            return float(value) if math.isfinite(value) else None
        if self.kind != "text":
            return int(value)
        if isinstance(value, datetime.date):
            return value.isoformat()
        return ";".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


_RESERVED = frozenset(
    "all and by eq ge gt le lt ne not or to with byte double float if in int long using".split()  # noqa: SIM905
)
"""By SPSS or by Stata."""


def legal_name(name: str, taken: Collection[str]) -> str:
    """A lower-case name, with a number after it if it is taken or Stata or SPSS would refuse it."""
    refused = name in _RESERVED or name.endswith("_") or re.fullmatch(r"str(\d+|l)", name)
    numbered = (f"{name[:27].rstrip('_')}_{n}" for n in itertools.count(2))
    candidates = itertools.chain(() if refused else (name,), numbered)
    return next(each for each in candidates if each not in taken)


CODEBOOK_COLUMNS = (Column("column"), Column("type"), Column("label"), Column("description"))


def codebook(columns: Sequence[Column]) -> list[tuple[str, str, str, str]]:
    """One row for each column, under `CODEBOOK_COLUMNS`."""
    kinds = {"boolean": "1 for yes, 0 for no", "integer": "whole number"}
    return [(c.name, kinds.get(c.kind, c.kind), c.label, c.description) for c in columns]


def typed_rows(columns: Sequence[Column], rows: Rows) -> Iterator[list[Cell]]:
    for row in rows:
        yield [column.cell(value) for column, value in zip(columns, row, strict=True)]
