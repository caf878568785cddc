"""What the workers have to do."""

from django.db.models import Exists, F, Min, OuterRef, QuerySet
from django.db.models.functions import Now

from elicitation.studies.models import Change
from scoring.results.models import Job, RefitState


def due_refits() -> list[tuple[int, bool]]:
    """Each study and mode with something in the outbox, the longest waiting first."""
    resting = RefitState.objects.filter(
        study=OuterRef("study"), live=OuterRef("live"), attempts__gt=0, not_before__gt=Now()
    )
    waiting = Change.objects.exclude(Exists(resting)).values("study", "live")
    return [(row["study"], row["live"]) for row in waiting.annotate(n=Min("pk")).order_by("n")]


def due_jobs() -> QuerySet[Job]:
    due = Job.objects.exclude(done=F("wanted")).filter(not_before__lte=Now())
    return due.order_by("kind", "not_before")
