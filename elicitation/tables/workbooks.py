"""Excel workbooks."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.grid import Grid, Row, cell_text, first_rows

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
_DAMAGED = "The workbook is damaged or has a password. Open it, and save a plain xlsx copy."

ZIP_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, ValueError, RuntimeError),
)
"""What a changed byte can raise, depending on the part of a ZIP that it falls in."""


def workbook_grids(file: IO[bytes], *, zipped: bool) -> list[Grid]:
    """The visible sheets that hold anything."""
    try:
        if zipped:
            _check_archive(file)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        sheets = [
            book.get_sheet_by_name(sheet.name)
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        ]
    except InputError:
        raise
    except (CalamineError, *ZIP_DAMAGE) as error:
        raise InputError(_DAMAGED) from error
    return [
        Grid(first_rows(_rows(sheet)), partial(_rows, sheet), sheet=sheet.name)
        for sheet in sheets
        if sheet.start is not None
    ]


def _check_archive(file: IO[bytes]) -> None:
    with zipfile.ZipFile(file) as archive:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("This archive is not an xlsx workbook. Save the table as xlsx or CSV.")
        if sum(part.file_size for part in parts) > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                "The workbook unpacks to more than the limit of "
                f"{limits.MAX_UNPACKED_BYTES // 2**20:,} MB. Save the table as CSV."
            )
        room = limits.MAX_WORKBOOK_CELLS
        for part in parts:
            with archive.open(part) as xml:
                room -= _area(xml, room)
            if room < 0:
                raise InputError(
                    f"The workbook spans more than the limit of {limits.MAX_WORKBOOK_CELLS:,} "
                    "cells. Delete any stray cells far from the table, or save it as CSV."
                )


def _area(xml: IO[bytes], room: int) -> int:
    """The cells up to a sheet's furthest filled one, measured before memory is spent on them."""
    height = width = 0
    tail = b""
    while height * width <= room and (chunk := xml.read(2**20)):
        if cells := _FILLED_CELL.findall(tail + chunk):
            columns, rows = zip(*cells, strict=True)
            height = max(height, *map(int, set(rows)))
            width = max(width, *map(_column_number, set(columns)))
        tail = chunk[-200:]
    return height * width


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """A cell merged down several rows belongs to each of them."""
    left = sheet.start[1] if sheet.start else 0
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if bottom > top and 0 <= column - left < sheet.width:
            merges.setdefault(top, []).append((column - left, bottom))
    carried: dict[int, tuple[str, int]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        cells = list(map(cell_text, values))
        for column, (text, bottom) in carried.items():
            if index <= bottom:
                cells[column] = text
        for column, bottom in merges.get(index, ()):
            carried[column] = cells[column], bottom
        yield index + 1, cells
