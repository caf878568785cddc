"""Excel and OpenDocument workbooks."""

import datetime
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from elicitation.errors import InputError
from elicitation.tables.grid import Grid, Row, cell_text, first_rows
from elicitation.tables.workbook_parts import SheetExtras, inspect_archive

_DAMAGED = "The workbook is damaged or has a password. Open it, and save a plain xlsx copy."
_ISO_DURATION = re.compile(r"PT(\d{1,7})H(\d\d?)M(\d\d?(?:\.\d+)?)S")

ZIP_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, ValueError, RuntimeError),
)
"""What a changed byte can raise, depending on the part of a ZIP that it falls in."""


def workbook_grids(file: IO[bytes], *, zipped: bool) -> list[Grid]:
    """The visible sheets that hold anything."""
    try:
        extras = inspect_archive(file) if zipped else {}
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        sheets = [
            book.get_sheet_by_name(sheet.name)
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        ]
    except InputError:
        raise
    except (CalamineError, ExpatError, LookupError, *ZIP_DAMAGE) as error:
        raise InputError(_DAMAGED) from error
    grids = []
    for sheet in sheets:
        if sheet.start is not None:
            rows = partial(_rows, sheet, extras.get(sheet.name, SheetExtras()))
            grids.append(Grid(first_rows(rows()), rows, sheet=sheet.name))
    return grids


def _rows(sheet: CalamineSheet, extras: SheetExtras) -> Iterator[Row]:
    """A cell merged down several rows belongs to each of them."""
    left = sheet.start[1] if sheet.start else 0
    ranges = [(top, column, end) for (top, column), (end, _) in sheet.merged_cell_ranges or ()]
    merges: dict[int, list[tuple[int, int]]] = {}
    for top, column, bottom in (*ranges, *extras.merges):
        if bottom > top and 0 <= column - left < sheet.width:
            merges.setdefault(top, []).append((column - left, bottom))
    carried: dict[int, tuple[str, int]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        cells = list(map(_text, values))
        for column, digits in extras.digits.get(index, {}).items():
            at = column - left
            if 0 <= at < len(cells) and cells[at].isdecimal() and not isinstance(values[at], str):
                cells[at] = cells[at].zfill(digits)
        for column, (text, bottom) in carried.items():
            if index <= bottom:
                cells[column] = text
        for column, bottom in merges.get(index, ()):
            carried[column] = cells[column], bottom
        yield index + 1, cells


def _text(value: object) -> str:
    """From an ods file, calamine hands on a time of 24 hours or more as it is stored."""
    if isinstance(value, str) and value[:2] == "PT" and (time := _ISO_DURATION.fullmatch(value)):
        hours, minutes, seconds = map(float, time.groups())
        value = datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return cell_text(value)
