"""A table with what a person has said of it, and what a reader made of it."""

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, NamedTuple, TypeAlias

from elicitation.tables.fields import Columns, Field
from elicitation.tables.findings import WEB_ADVICE, Advice

if TYPE_CHECKING:
    from pandas import DataFrame

SHOWN_ROWS = 6

TableFile: TypeAlias = "str | os.PathLike[str] | IO[bytes] | DataFrame"


class Preview(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    """The first ones, as they were typed."""
    fields: list[Field]
    matched: dict[str, int]
    """Each matched field's column, counted from 0."""
    lacking: list[str]
    """The fields that are needed, and have no column."""
    read_as: dict[int, str]
    """What each column that was read was taken to hold."""
    notes: tuple[str, ...]
    guesses: tuple[str, ...]
    """Those of the notes that a page must ask about."""


@dataclass
class ColumnMatching:
    """Any reader takes this as its source, so none needs to know of previews or options."""

    file: TableFile
    by_hand: Columns = field(default_factory=dict)
    by_heading: Mapping[str, str] = field(default_factory=dict)
    """A role to its column's heading, which is empty for no column."""
    missing: Sequence[str] = ()
    """Codes that mean no answer."""
    advice: Advice = WEB_ADVICE
    confirmed: str | None = None
    """The `digest` of the guesses that were agreed to. With None, a guess is only noted."""
    partly_previewed: bool = False
    """Its preview read only the first rows, so a guess that later ones prompt is only noted."""
    preview: Preview | None = None
    """Set by reading, even where that fails, once the headings have been found."""


def digest(guesses: Iterable[str]) -> str:
    """Agreeing to one guess does not agree to another, made of another file or other matches."""
    return hashlib.sha256("\n".join(guesses).encode(errors="replace")).hexdigest()[:16]
