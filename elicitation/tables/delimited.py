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
from elicitation.tables.grid import Grid, Row, first_rows

SEPARATORS = (",", ";", "\t", "|", " ")


def delimited_grids(file: IO[bytes]) -> list[Grid]:
    """The text split at the separator that it declares, or else at each that it might use."""
    encoding, notes = find_encoding(file)
    lines = _lines(file, encoding)
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', next(lines, ""), re.IGNORECASE)
    del lines
    grids = []
    for separator in declared[1] if declared and declared[1] not in '"\r' else SEPARATORS:
        rows = partial(_rows, file, encoding, separator, skip=bool(declared))
        try:
            grids.append(Grid(first_rows(rows(strict=False)), rows, separator, notes=notes))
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


def _rows(
    file: IO[bytes], encoding: str, separator: str, *, skip: bool, strict: bool = True
) -> Iterator[Row]:
    lines = _lines(file, encoding)
    number = 0
    if skip:
        next(lines)
        number = 1
    try:
        # Without `strict`, a quotation mark left open would swallow the rows below it unnoticed.
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
            number += 1
            yield number, cells
    except csv.Error as error:
        cause = 'has a quotation mark (") that is not closed at the end of its cell'
        if "field limit" in str(error):
            cause += f", or a cell of more than {csv.field_size_limit():,} characters"
        raise InputError(f"Row {number + 1} {cause}.") from error
