"""Text files with separated cells."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.encodings import find_encoding
from elicitation.tables.grid import HEAD_ROWS, Grid, Row, first_rows

SEPARATORS = (",", ";", "\t", "|", " ")
_OFTEN_UNQUOTED = ("\t", "|")


def delimited_grids(file: IO[bytes]) -> list[Grid]:
    """The text split at the separator that it declares, or else at each that it might use."""
    encoding, notes = find_encoding(file)
    lines = _lines(file, encoding)
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', next(lines, ""), re.IGNORECASE)
    del lines
    grids = []
    for separator in declared[1] if declared and declared[1] not in '"\r' else SEPARATORS:
        noted = list(notes)
        rows = partial(_rows, file, encoding, separator, noted, skip=bool(declared))
        try:
            if separator in _OFTEN_UNQUOTED and _quotes_are_text(file, encoding, separator):
                rows = partial(rows, quoted=False)
            grids.append(Grid(first_rows(rows(strict=False)), rows, separator, notes=noted))
        except InputError:
            if not grids:
                raise
    return grids


def _lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, newline="")
    try:
        while line := text.readline(limits.MAX_LINE):
            if len(line) == limits.MAX_LINE:
                raise InputError(f"A line is longer than the limit of {len(line):,} characters.")
            yield line
    finally:
        if not text.closed:
            text.detach()


def _quotes_are_text(file: IO[bytes], encoding: str, separator: str) -> bool:
    """Whether every line is a whole row, which taking `"` to enclose cells would spoil."""
    width, spoilt = 0, False
    for number, line in enumerate(_lines(file, encoding)):
        count = line.count(separator)
        if not line.strip() or not (width := width or count):
            # Titles have no separator. Nor has any line of a file that uses another.
            if not width and number > HEAD_ROWS:
                return False
        elif count != width:
            return False
        elif '"' in line and not spoilt:
            try:
                next(csv.reader([line], delimiter=separator, strict=True))
            except csv.Error:
                spoilt = True
    return spoilt


def _rows(
    file: IO[bytes],
    encoding: str,
    separator: str,
    notes: list[str],
    *,
    skip: bool,
    strict: bool = True,
    quoted: bool = True,
) -> Iterator[Row]:
    lines = _lines(file, encoding)
    number = 0
    if skip:
        next(lines)
        number = 1
    # Without `strict`, a quotation mark left open would swallow the rows below it unnoticed.
    reader = csv.reader(
        lines,
        delimiter=separator,
        skipinitialspace=True,
        strict=strict,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
    )
    read, warned = 0, not strict
    try:
        for cells in reader:
            number += 1
            more_lines, read = reader.line_num - read - 1, reader.line_num
            if more_lines and not warned and _holds_rows(cells, separator, more_lines):
                warned = True
                notes.append(
                    f"Row {number} has a quoted cell of {more_lines + 1} lines, which look like "
                    'rows of their own. If they are, remove its quotation marks (").'
                )
            yield number, cells
    except csv.Error as error:
        cause = 'has a quotation mark (") that is not closed at the end of its cell'
        if "field limit" in str(error):
            cause += f", or a cell of more than {csv.field_size_limit():,} characters"
        raise InputError(f"Row {number + 1} {cause}.") from error


def _holds_rows(cells: list[str], separator: str, count: int) -> bool:
    """Two stray quotation marks make one cell of all the rows between them."""
    return len(cells) > 1 and "".join(cells).count(separator) == count * (len(cells) - 1)
