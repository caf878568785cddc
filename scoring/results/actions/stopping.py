"""Cancelling a job, and asking again for work that has stopped."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.db.models.functions import Now

from elicitation.studies.actions import audit, mark_changed
from elicitation.studies.models import Study
from scoring.results.actions.storing import lock_results, tell_pages
from scoring.results.models import Analysis, Kind

CANCELLED = "It was cancelled."


@transaction.atomic
def cancel_job(*, analysis: Analysis, kind: Kind, live: bool, by: User | None) -> None:
    """New answers do not start it again. Does nothing to a job that has just finished."""
    lock_results(analysis.study_id, live=live)
    due = analysis.jobs.filter(kind=kind, live=live, stopped="").exclude(done=F("wanted"))
    if due.update(stopped=CANCELLED, percent=None):
        _record(analysis, kind, live, by, "Cancelled a job")


@transaction.atomic
def resume_job(*, analysis: Analysis, kind: Kind, live: bool, by: User | None) -> None:
    lock_results(analysis.study_id, live=live)
    stopped = analysis.jobs.filter(kind=kind, live=live).exclude(stopped="")
    if stopped.update(stopped="", attempts=0, not_before=Now()):
        _record(analysis, kind, live, by, "Started a job again")


@transaction.atomic
def resume_refits(*, study: Study, live: bool, by: User | None) -> None:
    if study.refit_states.filter(live=live).exclude(stopped="").update(stopped="", attempts=0):
        audit(study=study, by=by, action="Started the refits again")
        mark_changed(study_id=study.pk, live=live)


def _record(analysis: Analysis, kind: Kind, live: bool, by: User | None, action: str) -> None:
    audit(study=analysis.study, by=by, action=action, detail=f"{analysis}: {kind.label.lower()}")
    tell_pages(analysis.study_id, live=live)
