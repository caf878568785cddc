"""What became of everyone who was approached, and the response rate."""

from collections import Counter
from collections.abc import Mapping
from datetime import timedelta

from django.db import models
from django.db.models import Count, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Now
from django.db.models.lookups import LessThan, Lookup

from elicitation.fieldwork.models import (
    DEFAULT_IDLE_MINUTES,
    Attempt,
    Case,
    Disposition,
    FieldSettings,
)
from elicitation.interviews.models import Admission, Interview
from elicitation.studies.models import Study

IN_THE_RATE = (
    Disposition.COMPLETE,
    Disposition.BROKE_OFF,
    Disposition.REFUSED,
    Disposition.WITHDRAWN,
    Disposition.SET_ASIDE,
    Disposition.NOT_REACHED,
)


def idle_minutes(study: Study) -> int:
    found = FieldSettings.objects.filter(study=study).first()
    return found.idle_minutes if found else DEFAULT_IDLE_MINUTES


def disposed_interviews(study: Study, *, live: bool) -> QuerySet[Interview]:
    """Each with its `disposition`. Idleness is judged as it is read, so no task has to run."""
    cutoff = Now() - timedelta(minutes=idle_minutes(study))
    idle: Lookup[bool] = LessThan(Coalesce("last_event_at", "started_at"), cutoff)
    rules = (
        (Q(status=Interview.Status.WITHDRAWN), Disposition.WITHDRAWN),
        (Q(status=Interview.Status.DECLINED), Disposition.REFUSED),
        (Q(admission=Admission.INELIGIBLE), Disposition.INELIGIBLE),
        (Q(admission=Admission.OVER_QUOTA), Disposition.OVER_QUOTA),
        (~Q(set_aside_reason=""), Disposition.SET_ASIDE),
        (Q(status=Interview.Status.COMPLETE), Disposition.COMPLETE),
        (Q(broke_off=True) | Q(idle), Disposition.BROKE_OFF),
    )
    disposition = models.Case(
        *(When(rule, then=Value(name.value)) for rule, name in rules),
        default=Value(Disposition.IN_PROGRESS.value),
    )
    return Interview.objects.filter(study=study, live=live).annotate(disposition=disposition)


def disposed_cases(study: Study, *, live: bool) -> QuerySet[Case]:
    """Each with its `disposition`: of its best or latest interview, else of its last attempt."""
    complete_first = models.Case(When(status=Interview.Status.COMPLETE, then=0), default=1)
    interviews = disposed_interviews(study, live=live).filter(entry__case=OuterRef("pk"))
    attempts = Attempt.objects.filter(case=OuterRef("pk"), live=live).order_by("-at")
    return study.cases.annotate(
        disposition=Coalesce(
            Subquery(interviews.order_by(complete_first, "-started_at").values("disposition")[:1]),  # type: ignore[misc]
            Subquery(attempts.values("disposition")[:1]),
            Value(Disposition.NOT_TRIED.value),
        )
    )


def count_dispositions(study: Study, *, live: bool) -> Counter[str]:
    """A case counts once, however often it was tried. So does everyone who is on no list."""
    counts: Counter[str] = Counter()
    for people in (
        disposed_cases(study, live=live),
        disposed_interviews(study, live=live).filter(entry__case=None),
        study.attempts.filter(live=live, case=None),
    ):
        counts.update(dict(people.values_list("disposition").annotate(Count("pk"))))  # type: ignore[misc]
    return counts


def response_rate(counts: Mapping[str, int]) -> float | None:
    """Completes over everyone who was or may have been wanted, and whose outcome is known."""
    approached = sum(counts.get(name, 0) for name in IN_THE_RATE)
    return counts.get(Disposition.COMPLETE, 0) / approached if approached else None
