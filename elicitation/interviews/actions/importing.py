"""Storing valuations that were collected elsewhere."""

import hashlib
from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import connection, transaction

from elicitation.errors import InputError
from elicitation.interviews.models import SIMULATED_PREFIX, Import, Valuation
from elicitation.studies.actions import audit, mark_changed
from elicitation.studies.models import Study
from elicitation.valuation import ValuationRow


@transaction.atomic
def import_valuations(
    *, study: Study, rows: Sequence[ValuationRow], name: str, by: User | None
) -> Import | None:
    """All or nothing. Returns None, and changes nothing, if these rows were imported before."""
    respondents = {row.respondent for row in rows}
    in_the_field = study.live and study.versions.exists()
    if in_the_field and any(code.startswith(SIMULATED_PREFIX) for code in respondents):
        raise InputError(f"{name} holds simulated respondents, and this study is live.")
    if own := respondents.intersection(study.interviews.values_list("code", flat=True)):
        raise InputError(
            f"{name} holds respondents who were interviewed in this study, such as {min(own)}. "
            "Importing it would count their answers twice."
        )
    source, is_new = Import.objects.get_or_create(
        study=study,
        live=study.live,
        digest=_digest(rows),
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


def _digest(rows: Sequence[ValuationRow]) -> str:
    """A sum of the rows' hashes, so that sorting a file does not make it a new one."""
    hashes = (hashlib.blake2b(repr(tuple(row)).encode(), digest_size=16) for row in rows)
    return f"{sum(int.from_bytes(each.digest()) for each in hashes):x}"
