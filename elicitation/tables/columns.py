"""The labelled, typed columns of a table that we write."""

import datetime
import itertools
import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

Cell = str | int | float | None
Rows = Iterable[Sequence[Any]]


class CodedText(str):
    """A text cell that knows its code, for a wording that is not the code's label today."""

    code: int

    def __new__(cls, code: int, text: str) -> "CodedText":
        cell = super().__new__(cls, text)
        cell.code = code
        return cell

    def __reduce__(self) -> tuple[type["CodedText"], tuple[int, str]]:
        return CodedText, (self.code, str(self))


@dataclass(frozen=True)
class Column:
    name: str
    """Letters, digits and underscores, at most 32, so that Stata and SPSS accept it."""
    label: str = ""
    kind: Literal["text", "number", "integer", "boolean"] = "text"
    """A boolean is written 1 or 0. In text, times are ISO 8601 and lists are joined by `;`."""
    description: str = ""
    """More for the codebook: units, and what each code means."""
    codes: tuple[str, ...] | Mapping[int, str] = ()
    """Value labels: of 1, 2 and so on, or by code, which the codebook then lists.

    Stata and SPSS get a text column's cells as codes, and the other formats get them as text.
    """

    @property
    def value_labels(self) -> dict[int, str]:
        if self.kind == "boolean":
            return {0: "No", 1: "Yes"}
        return dict(self.codes if isinstance(self.codes, Mapping) else enumerate(self.codes, 1))

    def cell(self, value: Any) -> Cell:
        if value is None or (isinstance(value, str) and not value):
            return None
        if self.kind == "number":
            return float(value) if math.isfinite(value) else None
        if self.kind != "text":
            return int(value)
        if isinstance(value, CodedText):
            return value
        if isinstance(value, int) and isinstance(self.codes, Mapping) and self.codes:
            return CodedText(value, self.codes.get(value, str(value)))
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


def distinct_headings(headings: Sequence[str], spell: Callable[[str], str] = str) -> list[str]:
    """A heading that repeats an earlier one, once `spell` has been at both, gets a number."""
    taken, seen, distinct = set(map(spell, headings)), set(), []
    for heading in headings:
        name = heading
        if spell(heading) in seen:
            numbered = (f"{heading or 'column'}_{n}" for n in itertools.count(2))
            name = next(each for each in numbered if spell(each) not in taken)
            taken.add(spell(name))
        seen.add(spell(heading))
        distinct.append(name)
    return distinct


def distinct_columns(columns: Sequence[Column]) -> list[Column]:
    """SPSS takes `Age` and `age` for one name. Every format does alike, to share a codebook."""
    names = distinct_headings([column.name for column in columns], str.casefold)
    return [replace(column, name=name) for column, name in zip(columns, names, strict=True)]


CODEBOOK_COLUMNS = (Column("column"), Column("type"), Column("label"), Column("description"))


def codebook(columns: Sequence[Column]) -> list[tuple[str, str, str, str]]:
    """One row for each column, under `CODEBOOK_COLUMNS`."""
    kinds = {"boolean": "1 for yes, 0 for no", "integer": "whole number"}
    return [
        (c.name, kinds.get(c.kind, c.kind), c.label, _described(c))
        for c in distinct_columns(columns)
    ]


def _described(column: Column) -> str:
    if not column.codes or not isinstance(column.codes, Mapping):
        return column.description
    listed = "; ".join(f"{code} = {text}" for code, text in column.codes.items())
    heading = "Codes in Stata and SPSS" if column.kind == "text" else "Codes"
    return f"{column.description} {heading}: {listed}".strip()


def typed_rows(columns: Sequence[Column], rows: Rows) -> Iterator[list[Cell]]:
    for row in rows:
        yield [column.cell(value) for column, value in zip(columns, row, strict=True)]
