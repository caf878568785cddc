"""Tables with named, typed columns: Stata and SPSS files, and pandas data frames."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, TYPE_CHECKING, Any

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.cells import Labelled
from elicitation.tables.grid import HEAD_ROWS, Grid, Row, cell_text, first_rows

if TYPE_CHECKING:
    from pandas import DataFrame

_CELLS_AT_ONCE = 2_000_000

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


def statistical_grid(file: IO[bytes], program: str) -> Grid:
    import pyreadstat

    def read(**options: Any) -> Any:
        file.seek(0)
        reader: Any = pyreadstat.read_dta if program == "Stata" else pyreadstat.read_sav
        try:
            return reader(file, output_format="dict", **options)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError) as error:
            raise InputError(f"The {program} file is damaged: {error}.") from error

    _, about = read(metadataonly=True)
    limits.check_shape(rows=about.number_rows or 0, columns=about.number_columns)
    if None in about.column_names:
        raise InputError(f"The {program} file is damaged: a variable has no name.")

    def columns(offset: int, count: int) -> list[list[str]]:
        if about.number_rows is not None and offset >= about.number_rows:
            return []
        data, _ = read(row_offset=offset, row_limit=count)
        return [
            _label(
                _texts(data[name], single=about.readstat_variable_types[name] == "float"),
                about.variable_value_labels.get(name, {}),
            )
            for name in about.column_names
        ]

    return _grid(list(about.column_names), columns)


def _texts(values: list[Any], *, single: bool) -> list[str]:
    """In single precision 0.1 is held as 0.10000000149, and 21111111111 as another state."""
    if not single:
        return list(map(cell_text, values))
    from numpy import float32

    return [
        f"{value:.6E}"
        if value is not None and abs(value) >= 2**24
        else cell_text(value and float(str(float32(value))))
        for value in values
    ]


def _label(texts: list[str], labels: dict[Any, str]) -> list[str]:
    """Attach value labels, unless two codes share one and so could not be told apart by it."""
    if not labels or len(set(labels.values())) < len(labels):
        return texts
    cells = {}
    for code, label in labels.items():
        cell = Labelled(cell_text(code))
        cell.label = label
        cells[str(cell)] = cell
    return [cells.get(text, text) for text in texts]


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
