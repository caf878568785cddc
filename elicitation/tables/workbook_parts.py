"""A workbook's own XML: its size, before it is loaded, and what calamine leaves out."""

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from elicitation.errors import InputError
from elicitation.tables import limits

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"

Attributes = dict[str, str]


@dataclass
class SheetExtras:
    """Rows and columns count from 0."""

    digits: dict[int, dict[int, int]] = field(default_factory=dict)
    """By row and column, how many digits a number is shown with, if zeros fill them."""
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    """The top row, the column and the bottom row of each."""


@dataclass
class _Extent:
    """Rows and columns count from 1."""

    filled: int = 0
    lowest: tuple[int, int] = (0, 0)
    """A row and a column."""
    rightmost: tuple[int, int] = (0, 0)
    """A column and a row."""

    @property
    def area(self) -> int:
        return self.lowest[0] * self.rightmost[0]

    def reach(self, row: int, column: int) -> None:
        self.lowest = max(self.lowest, (row, column))
        self.rightmost = max(self.rightmost, (column, row))


def inspect_archive(file: IO[bytes]) -> dict[str, SheetExtras]:
    """Refuse what would fill the memory. Gives the extras of each sheet that has any, by name."""
    with zipfile.ZipFile(file) as archive:
        parts, names = archive.infolist(), archive.namelist()
        if sum(part.file_size for part in parts) > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                "The workbook unpacks to more than the limit of "
                f"{limits.MAX_UNPACKED_BYTES // 2**20:,} MB. Save the table as CSV."
            )
        if "mimetype" in names and _start(archive, "mimetype").startswith(_ODS):
            walk = _OpenDocument()
            _walk(archive, "content.xml", walk.start, walk.end, walk.text)
            _check_extents(walk.extents)
            return walk.sheets
        linked = _links(archive, "").values()
        book = next((to for kind, to in linked if kind == "officeDocument"), "xl/workbook.xml")
        if book not in names or not re.search(rb"<(\w+:)?workbook\b", _start(archive, book)):
            raise InputError("This archive is not a workbook. Save the table as xlsx, ods or CSV.")
        _check_extents([_extent(archive, part) for part in parts])
        return _padded_cells(archive, book)


def _check_extents(extents: list[_Extent]) -> None:
    """The empty cells between filled ones take as much memory as they do."""
    sparse = [each for each in extents if each.area > each.filled * 20]
    if sum(each.area for each in sparse) > limits.MAX_SPARSE_CELLS:
        widest = max(sparse, key=lambda each: each.area)
        cells = dict.fromkeys((_cell_name(*widest.lowest), _cell_name(*widest.rightmost[::-1])))
        raise InputError(
            f"A sheet is nearly empty, and yet reaches as far as {' and '.join(cells)}. "
            "Delete any stray cells far from the table, or save it as CSV."
        )
    if sum(each.area for each in extents) > limits.MAX_WORKBOOK_CELLS:
        raise InputError(
            f"The workbook spans more than the limit of {limits.MAX_WORKBOOK_CELLS:,} "
            "cells. Delete any stray cells far from the table, or save it as CSV."
        )


def _extent(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> _Extent:
    """By a pattern, which is several times as quick as parsing every part of every workbook."""
    extent, tail = _Extent(), b""
    with archive.open(part) as xml:
        while extent.area <= limits.MAX_WORKBOOK_CELLS and (chunk := xml.read(2**20)):
            cells = _FILLED_CELL.findall(tail + chunk)
            extent.filled += len(cells)
            # Rows come in order, but nothing is taken on trust where memory is at stake.
            for letters, row in dict(cells).items():
                extent.reach(int(row), _column_number(letters))
            if cells:
                row = max({row for _, row in cells}, key=int)
                extent.reach(int(row), _column_number(next(c for c, r in cells if r == row)))
            tail = chunk[-200:]
    return extent


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cell_name(row: int, column: int) -> str:
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row}"


def _start(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as part:
        return part.read(4096)


def _walk(
    archive: zipfile.ZipFile,
    name: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream a part, if it is there. Tags and attributes come without their prefixes."""

    def local(tag: str) -> str:
        return tag.rpartition(":")[2]

    def refuse(*_: object) -> None:
        raise ValueError("A workbook declares no entities.")

    if name not in archive.namelist():
        return
    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, given: start(
        local(tag), {local(key): value for key, value in given.items()}
    )
    if end:
        parser.EndElementHandler = lambda tag: end(local(tag))
    parser.CharacterDataHandler = text
    with archive.open(name) as xml:
        parser.ParseFile(xml)


def _elements(archive: zipfile.ZipFile, name: str, *tags: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def keep(tag: str, given: Attributes) -> None:
        if tag in tags and len(found) < limits.MAX_STYLES:
            found.append((tag, given))

    _walk(archive, name, keep)
    return found


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that `part` refers to, by its id."""
    folder, name = posixpath.split(part)
    listed = _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    return {
        link.get("Id", ""): (
            posixpath.basename(link.get("Type", "")),
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for _, link in listed
    }


def _padded_cells(archive: zipfile.ZipFile, book: str) -> dict[str, SheetExtras]:
    """The cells with a format such as `000000`, which is how Excel keeps an id's leading zeros."""
    links = _links(archive, book)
    styles = next((to for kind, to in links.values() if kind == "styles"), "")
    widths: dict[str | None, int] = {}
    of_cells: list[int] = []
    for tag, given in _elements(archive, styles, "numFmt", "cellXfs", "xf"):
        if tag == "cellXfs":
            # Those before it belong to named styles, which cells do not refer to.
            of_cells = []
        elif tag == "xf":
            of_cells.append(widths.get(given.get("numFmtId"), 0))
        elif re.fullmatch(r"0{2,30}", given.get("formatCode", "")):
            widths[given.get("numFmtId")] = len(given["formatCode"])
    if not (padded := {str(style): width for style, width in enumerate(of_cells) if width}):
        return {}
    return {
        sheet.get("name", ""): _padded_in(archive, links[sheet["id"]][1], padded)
        for _, sheet in _elements(archive, book, "sheet")
        if sheet.get("id") in links
    }


def _padded_in(archive: zipfile.ZipFile, part: str, padded: dict[str, int]) -> SheetExtras:
    extras = SheetExtras()
    cell: Attributes = {}

    def look(tag: str, given: Attributes) -> None:
        nonlocal cell
        if tag == "c":
            cell = given
        elif tag == "v" and cell.get("s", "0") in padded:
            place = re.fullmatch(r"([A-Z]{1,3})(\d{1,9})", cell.get("r", ""))
            if place:
                row = extras.digits.setdefault(int(place[2]) - 1, {})
                row[_column_number(place[1].encode()) - 1] = padded[cell.get("s", "0")]

    _walk(archive, part, look)
    return extras


class _OpenDocument:
    """In an ods file, one element may stand for any number of equal rows or cells."""

    def __init__(self) -> None:
        self.sheets: dict[str, SheetExtras] = {}
        self.extents = [_Extent()]
        self._sheet = SheetExtras()
        self._row = self._column = 0
        self._rows = self._columns = 1
        self._shown = ""

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "table":
            self._sheet = self.sheets[given.get("name", "")] = SheetExtras()
            self.extents.append(_Extent())
            self._row = 0
        elif tag == "table-row":
            self._column, self._rows = 0, max(1, int(given.get("number-rows-repeated", 1)))
        elif tag in ("table-cell", "covered-table-cell"):
            self._shown, self._columns = "", max(1, int(given.get("number-columns-repeated", 1)))
            if any(key.endswith(("value", "value-type", "formula")) for key in given):
                extent = self.extents[-1]
                extent.filled += self._rows * self._columns
                extent.reach(self._row + self._rows, self._column + self._columns)
                if extent.area > limits.MAX_WORKBOOK_CELLS:
                    _check_extents(self.extents)
            if (height := int(given.get("number-rows-spanned", 1))) > 1:
                self._sheet.merges.append((self._row, self._column, self._row + height - 1))

    def text(self, text: str) -> None:
        self._shown = (self._shown + text.strip())[:40]

    def end(self, tag: str) -> None:
        if tag == "table-row":
            self._row += self._rows
        elif tag in ("table-cell", "covered-table-cell"):
            within = self._row + self._rows <= self.extents[-1].lowest[0]
            within &= self._column + self._columns <= self.extents[-1].rightmost[0]
            if within and re.fullmatch(r"0[0-9]+", self._shown):
                columns = range(self._column, self._column + self._columns)
                widths = dict.fromkeys(columns, len(self._shown))
                for row in range(self._row, self._row + self._rows):
                    self._sheet.digits.setdefault(row, {}).update(widths)
            self._column += self._columns
