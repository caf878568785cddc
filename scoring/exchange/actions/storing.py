"""Exports that wait in the database, for the worker and then for whoever asked.

None may outlast an erasure. Asking, storing and erasing take turns on one lock for each study, so
an export either began after the erasure was committed, or is seen and emptied by it.
"""

from pathlib import Path

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models.functions import Now

from elicitation.studies.actions import audit
from elicitation.studies.models import Study
from scoring.exchange.export_request import ExportRequest
from scoring.exchange.models import KEPT, PENDING, Export, ExportPart

MOST_KEPT = 5
"""For each person in a study."""
PART_BYTES = 4 * 2**20
ERASED = "Deleted, because some of its answers have since been erased. Export it again."

_LOCK = 0x43420101


def record_export(*, study: Study, wanted: ExportRequest, by: User | None) -> None:
    extras = {"free text": wanted.free_text, "contact details": wanted.contact_details}
    included = " and ".join(name for name, asked in extras.items() if asked)
    detail = wanted.file_name(study.slug) + (f", with {included}" if included else "")
    audit(study=study, by=by, action="Exported data", detail=detail)


@transaction.atomic
def request_export(*, study: Study, wanted: ExportRequest, by: User) -> Export:
    assert not wanted.contact_details, "contact details are never stored in an export"
    _take_turn(study.pk)
    own = study.exports.filter(by=by)
    asked = {name: value for name, value in vars(wanted).items() if name != "contact_details"}
    if waiting := own.filter(PENDING, attempts=0, **asked).first():
        return waiting
    own.filter(
        pk__in=list(own.order_by("-pk").values_list("pk", flat=True)[MOST_KEPT - 1 :])
    ).delete()
    record_export(study=study, wanted=wanted, by=by)
    return study.exports.create(by=by, **asked)


@transaction.atomic
def store_file(*, export: Export, path: Path) -> None:
    """Does nothing if the export was erased or deleted while it was being written."""
    _take_turn(export.study_id)
    if Export.objects.filter(PENDING, pk=export.pk).update(size=path.stat().st_size):
        with path.open("rb") as file:
            while content := file.read(PART_BYTES):
                ExportPart.objects.create(export=export, content=content)


@transaction.atomic
def delete_export(*, export: Export) -> None:
    _take_turn(export.study_id)
    export.delete()


def delete_expired() -> None:
    for export in Export.objects.filter(created_at__lt=Now() - KEPT):
        delete_export(export=export)


@transaction.atomic
def erase_exports(*, study_id: int, live: bool) -> None:
    _take_turn(study_id)
    exports = Export.objects.filter(failure="", study=study_id, live=live)
    ExportPart.objects.filter(export__in=exports).delete()
    exports.update(size=None, failure=ERASED)


def _take_turn(study_id: int) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [_LOCK, study_id % 2**31])
