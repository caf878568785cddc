"""Writing Stata and SPSS files, whose labels are their codebook."""

import math
from array import array
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.cells import guard
from elicitation.tables.columns import CodedText, Column, Rows, typed_rows

MAX_TEXT_BYTES = {"Stata": 2_000_000_000, "SPSS": 32_767}
"""For Stata, pyreadstat makes a `strL` of any column with a text of more than 2,045 bytes."""
MAX_LABEL_BYTES = {"Stata": 80, "SPSS": 255}
MAX_VALUE_LABEL_BYTES = {"Stata": 32_000, "SPSS": 120}


def write_dataset(
    path: Path, columns: Sequence[Column], rows: Rows, title: str, *, stata: bool
) -> None:
    program = "Stata" if stata else "SPSS"
    labels = {c.name: found for c in columns if (found := c.value_labels)}
    frame = _frame(columns, rows, program, labels)
    whole = "%12.0f" if stata else "F12.0"
    formats = {c.name: whole for c in columns if c.kind == "integer" or c.name in labels}
    if not stata:
        formats |= {c.name: "F12.6" for c in columns if c.kind == "number"}
    options: dict[str, Any] = {
        "file_label": _shorten(title, 60),
        "column_labels": {c.name: _shorten(c.label, MAX_LABEL_BYTES[program]) for c in columns},
        "variable_format": formats,
        "variable_value_labels": {
            name: {n: _shorten(text, MAX_VALUE_LABEL_BYTES[program]) for n, text in each.items()}
            for name, each in labels.items()
        },
    }
    try:
        if stata:
            pyreadstat.write_dta(frame, path, version=14, **options)
        else:
            pyreadstat.write_sav(frame, path, row_compress=True, **options)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise InputError(f"The table cannot be written for {program}: {error}.") from error


def _code(text: str, labels: dict[int, str]) -> int:
    """A text that is not listed, such as an option's earlier wording, gets the next number."""
    if isinstance(text, CodedText):
        code = text.code
    else:
        code = next((n for n, label in labels.items() if label == text), max(labels) + 1)
    labels.setdefault(code, str(text))
    return code


def _frame(
    columns: Sequence[Column], rows: Rows, program: str, labels: dict[str, dict[int, str]]
) -> pd.DataFrame:
    """Each cell costs eight bytes: a double, or a pointer to a text that equal cells share."""
    texts = {column.name for column in columns if column.kind == "text" and not column.codes}
    cells: list[Any] = [[] if column.name in texts else array("d") for column in columns]
    shared: dict[str, str] = {}
    for number, row in enumerate(typed_rows(columns, rows), 1):
        limits.check_shape(rows=number)
        for column, kept, cell in zip(columns, cells, row, strict=True):
            if column.name not in texts:
                value = _code(cell, labels[column.name]) if isinstance(cell, str) else cell
                kept.append(math.nan if value is None else value)
                continue
            text = str(cell or "")
            if text not in shared:
                shared[text] = guard(text.replace("\0", ""), formulas=False)
                if len(shared[text].encode()) > MAX_TEXT_BYTES[program]:
                    raise InputError(
                        f"Row {number}, column '{column.name}' is longer than the "
                        f"{MAX_TEXT_BYTES[program]:,} bytes that a {program} text holds. "
                        "Write CSV instead."
                    )
            kept.append(shared[text])
    series = {}
    for column in columns:
        if column.name in texts:
            series[column.name] = pd.Series(cells.pop(0), dtype=object)
        else:
            series[column.name] = pd.Series(np.frombuffer(cells.pop(0)), copy=False)
    return pd.DataFrame(series, copy=False)


def _shorten(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore")
