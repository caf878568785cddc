"""An open table: its headings, its matched columns, and its rows parsed as they stream by."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice, repeat
from typing import Any

from elicitation.errors import InputError
from elicitation.tables.cells import MISSING, Labelled, quote, tidy, unguard
from elicitation.tables.fields import Columns, Field, match_columns
from elicitation.tables.findings import Findings, TableError
from elicitation.tables.grid import Row, is_blank
from elicitation.tables.layout import Layout, find_layout, headings_of
from elicitation.tables.numbers import Number, decimal_mark
from elicitation.tables.previews import SHOWN_ROWS, Matching, Preview
from elicitation.tables.sources import Source, open_grids, source_name

Parser = Callable[[str], Any]
_CODE_FENCE = ["```"]
_BATCH = 500
_REMEMBERED = 100_000
_SPLIT_DECIMAL = re.compile(r"(^|,)[-−]?0,\d+,")


@contextmanager
def open_table(source: Source, fields: Sequence[Field]) -> Iterator["Table"]:
    """Open any table. Any InputError from within is raised again with the file's name."""
    name = source_name(source)
    findings = Findings(name)
    try:
        with ExitStack() as stack:
            layout = find_layout(open_grids(source, stack), fields, findings)
            by_hand = source.by_hand if isinstance(source, Matching) else {}
            table = Table(layout, fields, by_hand, findings)
            try:
                yield table
            finally:
                if isinstance(source, Matching):
                    source.preview = table.preview()
    except TableError:
        raise
    except InputError as error:
        raise TableError(f"{name}: {error}") from error


class Table:
    def __init__(
        self, layout: Layout, fields: Sequence[Field], by_hand: Columns, findings: Findings
    ) -> None:
        self.findings = findings
        self.fields = {field.name: field for field in fields}
        self.layout = layout
        self.headings = headings_of(layout)
        self.matched = match_columns(self.headings, fields, by_hand, findings)
        self.read_as: dict[int, str] = {}
        """What a reader took from columns that match no field."""
        self._lacking: list[str] = []
        for note in layout.grid.notes:
            findings.note(note)

    def place(self, column: int) -> str:
        """A column as a message names it."""
        return quote(self.headings[column]) if self.headings[column] else str(column + 1)

    def sample(self, column: int) -> list[str]:
        """The first cells of a column."""
        return [cells[column] if column < len(cells) else "" for _, cells in self.layout.body]

    def preview(self) -> Preview:
        shown = [self.sample(i)[:SHOWN_ROWS] for i in range(len(self.headings))]
        fields = self.fields
        named = {i: fields[name].label or name for name, i in self.matched.items()}
        return Preview(
            self.headings,
            [list(map(str, cells)) for cells in zip(*shown, strict=True)],
            list(fields.values()),
            self.matched,
            self._lacking,
            named | self.read_as,
            self.findings.notes,
        )

    def text(self, cell: str) -> str:
        return unguard(cell, formulas=bool(self.layout.grid.separator))

    def lacks(self, name: str, advice: str = "") -> None:
        """Record that no column was found for a field."""
        self._lacking.append(name)
        found = ", ".join(quote(heading) for heading in self.headings[:30] if heading)
        self.findings.fault(
            f"No column holds the {name}. Head one '{name}'{advice}. The headings are {found}.",
            self.layout.header[0],
        )

    def check_headings(self) -> None:
        for name, field in self.fields.items():
            if field.required and name not in self.matched:
                self.lacks(name)
        self.findings.check()
        if not self.layout.body:
            raise InputError("There are no rows below the headings.")

    def rows(self) -> Iterator[Row]:
        """The rows below the headings, each as wide as they are. Empty rows are passed over."""
        start, header = self.layout.header
        width = len(self.headings)
        for number, cells in self.layout.grid.rows():
            if number <= start or is_blank(cells) or cells == _CODE_FENCE:
                continue
            if len(cells) > width and self._overflows(cells):
                self.findings.fault(
                    f"{quote(self.layout.grid.separator.join(cells))} has {len(cells)} cells, "
                    f"but there are {width} headings. Put double quotes around any cell that "
                    "holds the separator, such as a number with a decimal comma.",
                    number,
                )
            elif cells == header:
                self.findings.note("The headings are repeated further down, and were passed over.")
            else:
                yield number, cells if len(cells) == width else (cells + [""] * width)[:width]

    def _overflows(self, cells: list[str]) -> bool:
        named = max((i for i, heading in enumerate(self.headings, 1) if heading), default=0)
        if not is_blank(cells[named:]):
            return True
        # A spare separator at the end is harmless, unless it was pushed there by a split `0,75`.
        usual = all(len(other) == len(cells) for _, other in self.layout.body)
        return not usual and bool(_SPLIT_DECIMAL.search(self.layout.grid.separator.join(cells)))

    def column(self, name: str) -> tuple[int | None, Parser]:
        return self.matched.get(name), self.fields[name].parse

    def parse(self, columns: Sequence[tuple[int | None, Parser]]) -> Iterator[tuple[Any, ...]]:
        """Yield each row's number, its cells, and a value for each of `columns`.

        A value is None where the column is absent or the cell is missing or at fault. Faults go
        to `findings`, which the caller checks at the end.
        """
        decimal = self._decimal_mark([i for i, _ in columns if i is not None])
        memos = [(i, _Memo(self, parser, decimal)) for i, parser in columns]
        rows = self.rows()
        while batch := list(islice(rows, _BATCH)):
            numbers, cells = zip(*batch, strict=True)
            values = [
                repeat(None) if i is None else memo.column(i, numbers, cells) for i, memo in memos
            ]
            yield from zip(numbers, cells, *values, strict=False)

    def _decimal_mark(self, columns: list[int]) -> str:
        if not self.layout.grid.separator:
            return "."
        return decimal_mark([cell for i in columns for cell in self.sample(i)])


class _Memo(dict[str, Any]):
    """Parses each distinct text of a column once, which also lets equal cells share memory."""

    def __init__(self, table: Table, parser: Parser, decimal: str) -> None:
        self.table, self.parser, self.decimal = table, parser, decimal
        self.causes: dict[str, str] = {}

    def column(self, index: int, numbers: Sequence[int], rows: Sequence[list[str]]) -> list[Any]:
        if len(self) > _REMEMBERED:
            self.clear()
        values = [self[cells[index]] for cells in rows]
        if self.causes:
            for number, cells in zip(numbers, rows, strict=True):
                if cause := self.causes.get(cells[index]):
                    self.table.findings.fault(cause, number, self.table.place(index))
        return values

    def __missing__(self, cell: str) -> Any:
        try:
            self[cell] = self._labelled(cell) if isinstance(cell, Labelled) else self._read(cell)
        except InputError as error:
            self[cell], self.causes[cell] = None, str(error)
        return self[cell]

    def _read(self, cell: str) -> Any:
        text = tidy(cell)
        if text in MISSING or not (text := self.table.text(text).strip()):
            return None
        if isinstance(self.parser, Number):
            # A stored number is spelt with a point, so a comma there was typed by someone.
            typed_in = "," in text and not self.table.layout.grid.separator
            return self.parser(text, "" if typed_in else self.decimal)
        return self.parser(text)

    def _labelled(self, cell: Labelled) -> Any:
        """A label that makes sense wins, since Stata's `encode` numbers texts alphabetically."""
        try:
            value = self._read(cell.label)
        except InputError:
            return self._read(cell)
        if isinstance(value, float) and value != self._read(cell):
            raise InputError(f"{quote(cell)} is labelled {quote(cell.label)}. Which is meant?")
        return value
