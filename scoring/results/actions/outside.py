"""Tables of states that were valued elsewhere."""

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.errors import InputError
from elicitation.studies.actions import audit
from elicitation.studies.models import Study
from scoring.results.models import OutsideTable
from scoring.tables.observed import ObservedMean

MOST_TABLES = 10
MOST_ROWS = 5000


def add_outside_table(
    *, study: Study, name: str, means: list[ObservedMean], by: User | None
) -> None:
    """A table of the same name is replaced."""
    if len(means) > MOST_ROWS:
        raise InputError(f"{name} has more than {MOST_ROWS:,} rows. Give one mean for each state.")
    with transaction.atomic():
        if study.outside_tables.exclude(name=name).count() >= MOST_TABLES:
            raise InputError(f"A study keeps at most {MOST_TABLES} such tables. Remove one first.")
        study.outside_tables.update_or_create(name=name, defaults={"means": means})
        audit(study=study, by=by, action="Added a table for validation", detail=name)


@transaction.atomic
def remove_outside_table(*, table: OutsideTable, by: User | None) -> None:
    audit(study=table.study, by=by, action="Removed a table for validation", detail=table.name)
    table.delete()
