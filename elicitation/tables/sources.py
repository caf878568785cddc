"""Opening a path, an uploaded file or a data frame. Content tells the format, not the name."""

import os
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path, PurePath
from typing import IO, TYPE_CHECKING, Any, TypeAlias, cast

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.datasets import frame_grid, statistical_grid
from elicitation.tables.delimited import delimited_grids
from elicitation.tables.grid import Grid
from elicitation.tables.previews import ColumnMatching, TableFile

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "TableFile | ColumnMatching"


def source_name(source: Source) -> str:
    if isinstance(source, ColumnMatching):
        source = source.file
    if is_frame(source):
        return "The data frame"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return (PurePath(name).name if isinstance(name, str | os.PathLike) else "") or "The file"


def open_grids(source: TableFile, stack: ExitStack) -> list[Grid]:
    """The ways to see `source`. They can be read until `stack` closes."""
    if is_frame(source):
        return [frame_grid(cast("DataFrame", source))]
    file = _open(source, stack)
    limits.check_size(file.seek(0, os.SEEK_END))
    file.seek(0)
    start = file.read(16)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from elicitation.tables.workbooks import workbook_grids

        return workbook_grids(file, zipped=start.startswith(b"PK"))
    if start.startswith((b"$FL2", b"$FL3")):
        return [statistical_grid(file, "SPSS", stack)]
    # Before Stata 13, a file opens with its format's number, its byte order and a 1.
    old_stata = b"\x66" <= start[:1] <= b"\x73" and start[1:3] in (b"\x01\x01", b"\x02\x01")
    if old_stata or start.startswith(b"<stata_dta>"):
        return [statistical_grid(file, "Stata", stack)]
    if start.startswith((b"%PDF", b"\x1f\x8b")):
        raise InputError("This is not a table. Give a CSV, TSV, xlsx, ods, Stata or SPSS file.")
    return delimited_grids(file)


def is_frame(source: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def _open(source: Any, stack: ExitStack) -> IO[bytes]:
    file: IO[bytes] = source
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises on an unknown user)
        try:
            file = stack.enter_context(path.open("rb"))
        except FileNotFoundError as error:
            raise InputError(f"There is no file at {path}.") from error
        except OSError as error:
            raise InputError(f"The file cannot be opened: {error.strerror}.") from error
    elif not hasattr(source, "read") or not isinstance(source.read(0), bytes):
        raise InputError("Give a path, a file opened in binary mode, or a pandas DataFrame.")
    if file.seekable():
        return file
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while chunk := file.read(2**20):
        copy.write(chunk)
        limits.check_size(copy.tell())
    return copy
