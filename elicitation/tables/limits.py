"""How large a table may be."""

from elicitation.errors import InputError

MAX_BYTES = 200 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 5_000
MAX_LINE = 1_000_000
"""Characters on one line of a text file."""
MAX_UNPACKED_BYTES = 2**30
MAX_WORKBOOK_CELLS = 20_000_000
"""A workbook is held whole while it is read, the empty cells between filled ones included."""
MAX_SPARSE_CELLS = 3_000_000
"""Likewise, of sheets on which fewer than one cell in twenty is filled."""
MAX_STYLES = 200_000
"""Excel allows about 65,000 formats of cells, and as many of named styles."""
MAX_SHEET_ROWS = 1_048_575


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. "
            "Remove the columns that are not needed, or split it."
        )


def check_shape(*, rows: int = 0, columns: int = 0) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"The table has more than the limit of {MAX_ROWS:,} rows.")
    if columns > MAX_COLUMNS:
        raise InputError(f"The table has more than the limit of {MAX_COLUMNS:,} columns.")


def check_sheet(*, rows: int, columns: int) -> None:
    """Refuse a table that Excel, or our own reader, would not open. Its codebook takes room too."""
    most = min(MAX_SHEET_ROWS, MAX_WORKBOOK_CELLS // columns - 12)
    if rows > most:
        raise InputError(
            f"A workbook with these columns holds at most {most:,} rows. "
            "Write CSV, Stata or SPSS instead."
        )
