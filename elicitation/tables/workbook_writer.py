"""Writing an Excel workbook: the data on one sheet, and its codebook on another."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.cells import guard
from elicitation.tables.columns import CODEBOOK_COLUMNS, Column, Rows, codebook, typed_rows
from elicitation.tables.layout import CODEBOOK_SHEET

MAX_CELL_LENGTH = 32_767


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some doubles need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self).removesuffix(".0").upper()


def write_workbook(path: Path, columns: Sequence[Column], rows: Rows, title: str) -> None:
    limits.check_shape(columns=len(columns))
    with tempfile.TemporaryDirectory() as scratch:
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": scratch})
        book.set_properties({"title": title[:255]})
        try:
            _write_sheet(book, "Data", columns, rows)
            _write_sheet(book, CODEBOOK_SHEET, CODEBOOK_COLUMNS, codebook(columns)).set_column(
                2, 3, 60
            )
        except BaseException:
            for sheet in book.worksheets():
                sheet.row_data_fh.close()
            raise
        try:
            book.close()
        except xlsxwriter.exceptions.XlsxFileError as error:
            raise OSError(str(error)) from error


def _write_sheet(book: Any, name: str, columns: Sequence[Column], rows: Rows) -> Any:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    for i, column in enumerate(columns):
        # The text format keeps Excel from making a number or a formula of a cell that is edited.
        sheet.set_column(
            i, i, max(12, len(column.name) + 2), as_text if column.kind == "text" else None
        )
        sheet.write_string(0, i, column.name, bold)
    for number, row in enumerate(typed_rows(columns, rows), 1):
        limits.check_sheet(rows=number, columns=len(columns))
        for i, cell in enumerate(row):
            if isinstance(cell, str):
                if len(text := guard(cell, formulas=False)) > MAX_CELL_LENGTH:
                    raise InputError(
                        f"Row {number}, column '{columns[i].name}' is longer than the "
                        f"{MAX_CELL_LENGTH:,} characters that Excel holds. Write CSV instead."
                    )
                _write_text(sheet, number, i, text)
            elif cell is not None:
                sheet.write_number(number, i, _Exact(cell))
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own markup for rich text.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
