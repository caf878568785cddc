"""Writing a table in the format that its file's extension names."""

import csv
import io
import os
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.atomic import replacing
from elicitation.tables.cells import guard
from elicitation.tables.columns import (
    CODEBOOK_COLUMNS,
    Column,
    Rows,
    codebook,
    distinct_columns,
    typed_rows,
)

FORMATS = (".csv", ".tsv", ".xlsx", ".dta", ".sav")


def table_format(path: str | os.PathLike[str]) -> str:
    """The extension, checked. Call it before any slow work that a wrong name would waste."""
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(
            f"{path} names no format. End it in .csv, .tsv, .xlsx, .dta (Stata) or .sav (SPSS)."
        )
    return suffix


def check_room(suffix: str, columns: Sequence[Column], rows: int) -> None:
    """Refuse at once a table that would turn out too large for its format."""
    if suffix == ".xlsx":
        limits.check_sheet(rows=rows, columns=len(columns))
    elif suffix in (".dta", ".sav"):
        limits.check_shape(rows=rows)


def write_table(
    path: str | os.PathLike[str], columns: Sequence[Column], rows: Rows, *, title: str = ""
) -> int:
    """Write `rows`, each in the order of `columns`, whole or not at all. Gives their count."""
    suffix, columns = table_format(path), distinct_columns(columns)
    count = 0

    def counting() -> Rows:
        nonlocal count
        for row in rows:
            count += 1
            yield row

    with replacing(path) as draft:
        if suffix == ".xlsx":
            from elicitation.tables.workbook_writer import write_workbook

            write_workbook(draft, columns, counting(), title)
        elif suffix in (".dta", ".sav"):
            from elicitation.tables.dataset_writer import write_dataset

            write_dataset(draft, columns, counting(), title, stata=suffix == ".dta")
        else:
            separator = "\t" if suffix == ".tsv" else ","
            with draft.open("wb") as file:
                file.writelines(stream_csv(columns, counting(), separator=separator))
    return count


def write_codebook(path: str | os.PathLike[str], columns: Sequence[Column]) -> None:
    """Write the codebook as a table of its own, to go with a CSV, which has no room for labels."""
    write_table(path, CODEBOOK_COLUMNS, codebook(columns))


def stream_csv(columns: Sequence[Column], rows: Rows, *, separator: str = ",") -> Iterator[bytes]:
    """A CSV file in pieces. It opens with the mark without which Excel garbles accents."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer, delimiter=separator)
    writer.writerow(guard(column.name, formulas=True) for column in distinct_columns(columns))
    typed = typed_rows(columns, rows)
    while True:
        writer.writerows(
            [guard(cell, formulas=True) if isinstance(cell, str) else cell for cell in row]
            for row in islice(typed, 1000)
        )
        if not (piece := buffer.getvalue()):
            return
        yield piece.encode()
        buffer.seek(0)
        buffer.truncate()
