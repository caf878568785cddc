"""Storing valuations that were collected elsewhere."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import connection, transaction

from elicitation.interviews.models import Import, Valuation
from elicitation.interviews.queries.imports import check_import, digest_of_rows
from elicitation.studies.actions import audit, mark_changed
from elicitation.studies.models import Study
from elicitation.studies.signals import answers_erased
from elicitation.valuation import ValuationRow


@transaction.atomic
def import_valuations(
    *, study: Study, rows: Sequence[ValuationRow], name: str, by: User | None
) -> Import | None:
    """All or nothing. Returns None, and changes nothing, if these rows were imported before."""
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
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row((study.pk, study.live, source.pk, *row[:-1], ";".join(row.flags)))
    audit(study=study, by=by, action="Imported valuations", detail=f"{name}, {len(rows):,} rows")
    mark_changed(study_id=study.pk, live=study.live)
    return source


@transaction.atomic
def undo_import(*, source: Import, by: User | None) -> None:
    """Take a file's valuations out again. Undoing twice is harmless."""
    study, live = source.study, source.live
    if Import.objects.filter(pk=source.pk).delete()[0]:
        detail = f"{source.name}, {source.rows:,} rows"
        audit(study=study, by=by, action="Undid an import", detail=detail)
        mark_changed(study_id=study.pk, live=live)
        answers_erased.send(Import, study_id=study.pk, live=live)
