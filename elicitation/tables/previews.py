"""A file whose columns a person may match by hand, and what a reader made of it."""

from dataclasses import dataclass, field
from typing import IO, NamedTuple

from elicitation.tables.fields import Columns, Field

SHOWN_ROWS = 6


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


@dataclass
class Matching:
    """Any reader takes this as its source, so none needs to know of previews."""

    file: IO[bytes]
    by_hand: Columns = field(default_factory=dict)
    preview: Preview | None = None
    """Set by reading, even where that fails, once the headings have been found."""

    @property
    def name(self) -> object:
        return getattr(self.file, "name", None)
