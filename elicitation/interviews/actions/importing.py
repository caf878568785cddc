"""Storing valuations that were collected elsewhere."""

from collections.abc import Callable, Sequence

from django.contrib.auth.models import User
from django.db import connection, transaction

from elicitation.interviews.models import Import, Valuation
from elicitation.interviews.queries.imports import check_import, digest_of_rows
from elicitation.studies.actions import audit, mark_changed
from elicitation.studies.models import Study
from elicitation.valuation import ValuationRow

ROWS_AT_ONCE = 20_000


@transaction.atomic
def import_valuations(
    *,
    study: Study,
    rows: Sequence[ValuationRow],
    name: str,
    by: User | None,
    progress: Callable[[int], None] | None = None,
) -> Import | None:
    """All or nothing. Returns None, and changes nothing, if these rows were imported before.

    `progress` hears how many rows have been written, at times when it may use the connection.
    """
    check_import(study, {row.respondent for row in rows}, name)
    source, is_new = Import.objects.get_or_create(
        study=study,
        live=study.live,
        digest=digest_of_rows(rows),
        defaults={"name": name, "rows": len(rows)},
    )
    if not is_new:
        return None
    columns = ", ".join(("study_id", "live", "source_id", *ValuationRow._fields))
    statement = f"COPY {Valuation._meta.db_table} ({columns}) FROM STDIN"
    for start in range(0, len(rows), ROWS_AT_ONCE):
        with connection.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows[start : start + ROWS_AT_ONCE]:
                copy.write_row((study.pk, study.live, source.pk, *row[:-1], ";".join(row.flags)))
        if progress:
            progress(min(start + ROWS_AT_ONCE, len(rows)))
    audit(study=study, by=by, action="Imported valuations", detail=f"{name}, {len(rows):,} rows")
    mark_changed(study_id=study.pk, live=study.live)
    return source
