"""Tables of states that were valued elsewhere."""

from typing import IO

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.errors import InputError
from elicitation.studies.actions import audit
from elicitation.studies.models import Study
from elicitation.tables.sources import source_name
from scoring.results.models import OutsideTable
from scoring.tables.observed import read_observed_means

MOST_TABLES = 10
MOST_ROWS = 5000


def add_outside_table(*, study: Study, file: IO[bytes], by: User | None) -> tuple[str, ...]:
    """A file of the same name is replaced. Gives the reader's notes."""
    name, read = source_name(file), read_observed_means(file, study.system)
    if len(read.rows) > MOST_ROWS:
        raise InputError(f"{name} has more than {MOST_ROWS:,} rows. Give one mean for each state.")
    with transaction.atomic():
        if study.outside_tables.exclude(name=name).count() >= MOST_TABLES:
            raise InputError(f"A study keeps at most {MOST_TABLES} such tables. Remove one first.")
        study.outside_tables.update_or_create(name=name, defaults={"means": read.rows})
        audit(study=study, by=by, action="Added a table for validation", detail=name)
    return read.notes


@transaction.atomic
def remove_outside_table(*, table: OutsideTable, by: User | None) -> None:
    audit(study=table.study, by=by, action="Removed a table for validation", detail=table.name)
    table.delete()
