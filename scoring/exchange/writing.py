"""Writing an export to a file, for the command line, a page and the worker alike."""

from collections.abc import Callable
from pathlib import Path

from elicitation.studies.models import Study
from elicitation.tables.columns import Rows
from elicitation.tables.writer import check_room, write_table
from scoring.exchange.bundle import write_bundle
from scoring.exchange.export_request import BUNDLE, ExportRequest
from scoring.exchange.queries.tables import exported_table

_ROWS_A_REPORT = 1000


def write_export(
    path: Path,
    study: Study,
    wanted: ExportRequest,
    progress: Callable[[int, int], None] | None = None,
) -> int:
    """Whole or not at all. Gives the count of rows. `progress` hears how much of all is done."""
    if wanted.table == BUNDLE:
        return write_bundle(path, study, wanted, progress)
    table = exported_table(study, wanted)
    total = table.count()
    check_room(wanted.suffix, table.columns, total)

    def rows() -> Rows:
        for done, row in enumerate(table.rows()):
            if progress and done % _ROWS_A_REPORT == 0:
                progress(done, max(total, done + 1))
            yield row

    return write_table(path, table.columns, rows(), title=study.title)
