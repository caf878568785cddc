"""Tables with named, typed columns: Stata and SPSS files, and pandas data frames."""

import datetime
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import IO, TYPE_CHECKING, Any

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.cells import Rounded
from elicitation.tables.dataset_process import UnreadableDatasetError, read_dataset
from elicitation.tables.grid import HEAD_ROWS, Grid, Row, cell_text, first_rows

if TYPE_CHECKING:
    from pandas import DataFrame

_CELLS_AT_ONCE = 2_000_000
_STATA_EPOCH = datetime.datetime(1960, 1, 1)
_SPSS_EPOCH = datetime.datetime(1582, 10, 14)
_TIMES: dict[str, Callable[[float], object]] = {
    r"%-?t?d.*": lambda days: (_STATA_EPOCH + datetime.timedelta(days)).date(),
    r"%-?t[cC]HH:MM(:SS)?": lambda ms: (_STATA_EPOCH + datetime.timedelta(milliseconds=ms)).time(),
    r"%-?t[cC].*": lambda ms: _STATA_EPOCH + datetime.timedelta(milliseconds=ms),
    r"[AEJS]?DATE\d*": lambda seconds: (_SPSS_EPOCH + datetime.timedelta(0, seconds)).date(),
    r"(DATETIME|YMDHMS)[\d.]*": lambda seconds: _SPSS_EPOCH + datetime.timedelta(0, seconds),
    r"D?TIME[\d.]*": lambda seconds: datetime.timedelta(0, seconds),
}
"""By display format. pyreadstat's own conversion fails on a float, and past the year 9999."""
_PADDED = re.compile(r"%0(\d\d?)\.0f|N(\d\d?)(?:\.0)?")
_WRONG_ENCODING = re.compile(r"codec can't decode|byte sequence")
"""In Python's words, and in the library's."""
_BAD_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(128, 256)}

Slicer = Callable[[int, int], list[list[str]]]
"""Gives each column's text for the rows from an offset, up to a count."""


def frame_grid(frame: "DataFrame") -> Grid:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    limits.check_shape(rows=len(frame), columns=len(frame.columns))

    def columns(offset: int, count: int) -> list[list[str]]:
        return [
            _texts(
                column.astype(object).where(column.notna(), None).tolist(),
                single=str(column.dtype).lower() == "float32",
            )
            for _, column in frame.iloc[offset : offset + count].items()
        ]

    return _grid([cell_text(name) for name in frame.columns], columns)


def statistical_grid(file: IO[bytes], program: str, stack: ExitStack) -> Grid:
    """It can be read until `stack` closes."""
    # The child process needs a path, which an upload may not have.
    path = Path(stack.enter_context(TemporaryDirectory())) / "dataset"
    file.seek(0)
    with path.open("wb") as copy:
        copyfileobj(file, copy)
    dataset = _Dataset(path, program)
    grid = _grid(dataset.names, dataset.columns)
    return replace(
        grid, notes=dataset.notes, labels=dataset.labels, variable_labels=dataset.variable_labels
    )


class _Dataset:
    def __init__(self, path: Path, program: str) -> None:
        self._path, self._program = path, program
        self.notes: list[str] = []
        self._bytewise = False
        """Once a byte has proved bad, the library hands over bytes, and they are decoded here."""
        self._encoding = "utf-8"
        _, about = self._read(metadataonly=True)
        limits.check_shape(rows=about.number_rows or 0, columns=about.number_columns)
        if None in about.column_names:
            raise InputError(f"The {program} file is damaged: a variable has no name.")
        if not self._bytewise:
            self._encoding = about.file_encoding or "utf-8"
        self._count = about.number_rows
        self.names = list(map(self._decoded, about.column_names))
        self.variable_labels = {i: self._decoded(x) for i, x in enumerate(about.column_labels) if x}
        self.labels: dict[int, dict[str, str]] = {}
        for i, name in enumerate(about.column_names):
            if found := about.variable_value_labels.get(name):
                codes = self._shown(list(found), name, about)
                self.labels[i] = dict(zip(codes, map(self._decoded, found.values()), strict=True))

    def columns(self, offset: int, count: int) -> list[list[str]]:
        if self._count is not None and offset >= self._count:
            return []
        data, about = self._read(row_offset=offset, row_limit=count)
        return [self._shown(data[name], name, about) for name in about.column_names]

    def _read(self, **options: Any) -> Any:
        try:
            return read_dataset(
                self._program,
                self._path,
                output_format="dict",
                disable_datetime_conversion=True,
                encoding="ISO-8859-1" if self._bytewise else None,
                **options,
            )
        except UnreadableDatasetError as error:
            if self._bytewise or not _WRONG_ENCODING.search(str(error)):
                raise InputError(
                    f"The {self._program} file is damaged: {error}. "
                    f"Save it again from {self._program}, or as CSV."
                ) from error
        self._bytewise = True
        self.notes.append(
            "Some text is not in the file's own encoding, so a few letters may look wrong."
        )
        return self._read(**options)

    def _decoded(self, text: str) -> str:
        """A bad byte becomes a letter of its own, so that two ids never become one."""
        if not self._bytewise or text.isascii():
            return text
        with suppress(LookupError, UnicodeError):
            text = text.encode("latin-1").decode(self._encoding, "surrogateescape")
        return text.translate(_BAD_BYTES)

    def _shown(self, values: list[Any], name: str, about: Any) -> list[str]:
        """A variable's values as its own program shows them, with every stored digit."""
        kind, style = about.readstat_variable_types[name], about.original_variable_types[name] or ""
        if kind == "string":
            return [self._decoded(cell_text(value)) for value in values]
        for pattern, convert in _TIMES.items():
            if re.fullmatch(pattern, style):
                return [_time_text(value, convert) for value in values]
        texts = _texts(values, single=kind == "float")
        if padded := _PADDED.fullmatch(style):
            width = int(padded[1] or padded[2])
            return [type(text)(text.zfill(width)) if text.isdecimal() else text for text in texts]
        return texts


def _time_text(value: Any, convert: Callable[[float], object]) -> str:
    try:
        return cell_text(convert(float(value)))
    except (OverflowError, TypeError, ValueError):
        return cell_text(value)


def _texts(values: list[Any], *, single: bool) -> list[str]:
    """In single precision 0.1 is held as 0.10000000149, and 21111111111 as another state."""
    if not single:
        return list(map(cell_text, values))
    from numpy import float32

    def text(value: Any) -> str:
        if not isinstance(value, float | int):
            return cell_text(value)
        if abs(value) >= 2**24:
            return Rounded(cell_text(value))
        return cell_text(float(str(float32(value))))

    return list(map(text, values))


def _grid(names: list[str], columns: Slicer) -> Grid:
    count = max(HEAD_ROWS, _CELLS_AT_ONCE // max(1, len(names)))
    head = first_rows(_rows(names, columns, HEAD_ROWS))
    return Grid(head, partial(_rows, names, columns, count), named=True)


def _rows(names: list[str], columns: Slicer, count: int) -> Iterator[Row]:
    yield 0, list(names)
    offset = 0
    while (part := columns(offset, count)) and part[0]:
        yield from enumerate(map(list, zip(*part, strict=True)), offset + 1)
        offset += len(part[0])
        limits.check_shape(rows=offset)
