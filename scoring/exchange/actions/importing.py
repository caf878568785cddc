"""Importing a table that has been read, for a page and the worker alike."""

from collections.abc import Callable
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.interviews.actions.importing import import_valuations
from elicitation.interviews.queries.imports import study_made_from
from elicitation.studies.actions import create_analysis_study
from elicitation.studies.models import Study
from elicitation.studies.queries import studies_of
from elicitation.systems.system import System
from scoring.exchange.queries.imports import free_slug, sum_up
from scoring.tables.valuations import ValuationTable


class ImportOutcome(NamedTuple):
    study: Study
    added: bool
    text: str
    notes: tuple[str, ...] = ()


def import_into(
    *,
    study: Study,
    table: ValuationTable,
    name: str,
    by: User,
    progress: Callable[[int], None] | None = None,
) -> ImportOutcome:
    if import_valuations(study=study, rows=table.rows, name=name, by=by, progress=progress):
        return ImportOutcome(study, True, f"Imported {sum_up(table)}.", table.notes)
    return ImportOutcome(study, False, "These valuations were here already, so none were added.")


@transaction.atomic
def import_as_study(
    *,
    title: str,
    system: System,
    table: ValuationTable,
    name: str,
    by: User,
    progress: Callable[[int], None] | None = None,
) -> ImportOutcome:
    """Harmless to repeat: the same title, system and valuations give the study that is there."""
    if study := study_made_from(studies_of(by).filter(title=title), system, table.rows):
        return ImportOutcome(study, False, "This study was made from those valuations already.")
    study = create_analysis_study(slug=free_slug(title), title=title, system=system, by=by)
    return import_into(study=study, table=table, name=name, by=by, progress=progress)
