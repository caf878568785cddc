"""What a restore has left to do: for devices, and for administrators."""

from collections.abc import Collection, Mapping
from typing import NamedTuple
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Count, Exists, Q, QuerySet, Subquery

from elicitation.fieldwork.models import Attempt, UnplacedInterview
from elicitation.interviews.models import Interview
from elicitation.studies.models import Study
from elicitation.studies.queries import Access


def lacking(user: User, interviews: Mapping[UUID, int], attempts: Collection[UUID]) -> list[UUID]:
    """What a device was once told is stored, and is not. `interviews` has each log's length."""
    own = Interview.objects.filter(Q(interviewer=user) | Q(interviewer=None), pk__in=interviews)
    stored = own.values_list("pk", "status").annotate(Count("events__seq"))
    here = {
        pk
        for pk, status, length in stored
        if length >= interviews[pk] or status == Interview.Status.WITHDRAWN
    }
    waiting = UnplacedInterview.objects.filter(interview_id__in=interviews, erased=False)
    here.update(waiting.values_list("interview_id", flat=True))
    here.update(Attempt.objects.filter(pk__in=attempts).values_list("pk", flat=True))
    return [each for each in (*interviews, *attempts) if each not in here]


def waiting_for(access: Access) -> QuerySet[UnplacedInterview]:
    """Anyone can give a new study a lost one's name, so its work is a site administrator's."""
    whose = Q(study=access.study)
    if access.user and access.user.is_superuser:
        whose |= Q(study=None, study_slug=access.study.slug)
    return UnplacedInterview.objects.filter(whose, erased=False).order_by("pk")


def lost_studies() -> list[tuple[str, int]]:
    """Their short names, and how many interviews wait for each."""
    waiting = UnplacedInterview.objects.filter(study=None, erased=False).order_by("study_slug")
    return list(waiting.values_list("study_slug").annotate(Count("pk")))


class AfterRestore(NamedTuple):
    interviews_wait: bool
    was_live: bool
    """Devices brought back live interviews, to a study that the backup has in test mode."""
    had_newer_version: bool


def after_restore(access: Access) -> AfterRestore:
    study = access.study
    waits, live, recovered = Study.objects.values_list(
        Exists(waiting_for(access)),
        Exists(study.interviews.filter(live=True)),
        Subquery(study.versions.order_by("-number").values("recovered")[:1]),
    ).get(pk=study.pk)
    return AfterRestore(waits, live and not study.live, bool(recovered))
