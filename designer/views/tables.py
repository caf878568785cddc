"""A small table as a download."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from django.http import HttpResponse

from designer.views.draft_page import DraftPage, download
from elicitation.tables.columns import Column, Rows
from elicitation.tables.writer import write_table

_KINDS = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def table_download(
    draft: DraftPage, name: str, columns: Sequence[Column], rows: Rows
) -> HttpResponse:
    """A workbook, unless `?format=csv`."""
    suffix = "csv" if draft.request.GET.get("format") == "csv" else "xlsx"
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{draft.access.study.slug}-{name}.{suffix}")
        write_table(path, columns, rows)
        return download(path.read_bytes(), path.name, _KINDS[suffix])
