"""What the workers have to do."""

from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet
from django.db.models.functions import Now

from elicitation.studies.models import Change
from scoring.results.contents.stored import FitSettings
from scoring.results.models import Analysis, Job, RefitState
from scoring.results.work import settings_for

RESTING = Q(attempts__gt=0, not_before__gt=Now()) | ~Q(stopped="")
"""A refit state that must not be tried just now."""


def due_refits() -> list[tuple[int, bool]]:
    """Each study and mode with something in the outbox, the longest waiting first."""
    resting = RefitState.objects.filter(RESTING, study=OuterRef("study"), live=OuterRef("live"))
    waiting = Change.objects.exclude(Exists(resting)).values("study", "live")
    return [(row["study"], row["live"]) for row in waiting.annotate(n=Min("pk")).order_by("n")]


def due_jobs() -> QuerySet[Job]:
    due = Job.objects.exclude(done=F("wanted")).filter(not_before__lte=Now(), stopped="")
    return due.order_by("kind", "not_before")


def has_settings(analysis_id: int, kind: int, settings: FitSettings) -> bool:
    """False once the analysis is removed, or changed in a way that matters to this kind of work."""
    analysis = Analysis.objects.filter(pk=analysis_id).first()
    return analysis is not None and settings_for(analysis, kind) == settings


def erasures(study_id: int, *, live: bool) -> int:
    """Read it before the data, and compare it under `lock_results` before storing anything."""
    states = RefitState.objects.filter(study=study_id, live=live)
    return states.values_list("erasures", flat=True).first() or 0
