"""Setting interviews aside, and restoring them."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.interviews.actions.tallying import settle_tally
from elicitation.interviews.models import Interview
from elicitation.studies.actions import audit, mark_changed
from elicitation.studies.models import Study

SET_ASIDE = "Set interviews aside"
"""Its audit entries hold a reason, which withdrawal must find."""


@transaction.atomic
def set_aside(*, study: Study, interviews: Collection[UUID], reason: str, by: User | None) -> int:
    """Keep their valuations out of fits and exports, and free their places. Nothing is deleted.

    One that is already set aside keeps its own reason.
    """
    if not reason.strip():
        raise InputError("Give a reason for setting interviews aside.")
    chosen = _locked(study.interviews.filter(pk__in=interviews, set_aside_reason=""))
    return _set_reason(study, chosen, reason.strip(), by)


@transaction.atomic
def restore(
    *,
    study: Study,
    interviews: Collection[UUID],
    by: User | None,
    set_aside_at: datetime | None = None,
) -> int:
    """Undo one setting aside: that of `set_aside_at`, or else the one that took most of these.

    They take their places again, even where that overfills a cell.
    """
    named = study.interviews.filter(pk__in=interviews).exclude(set_aside_reason="")
    found = _locked(named.filter(set_aside_at=set_aside_at) if set_aside_at else named)
    occasions = Counter((each.set_aside_at, each.set_aside_reason) for each in found)
    undone = max(occasions, key=occasions.__getitem__, default=None)
    chosen = [each for each in found if (each.set_aside_at, each.set_aside_reason) == undone]
    return _set_reason(study, chosen, "", by)


def _locked(interviews: QuerySet[Interview]) -> list[Interview]:
    counting = (Interview.Status.COMPLETE, Interview.Status.IN_PROGRESS)
    chosen = interviews.filter(status__in=counting)
    return list(chosen.select_for_update(no_key=True).order_by("pk"))


def _set_reason(study: Study, changed: list[Interview], reason: str, by: User | None) -> int:
    at = timezone.now() if reason else None
    for interview in changed:
        interview.set_aside_reason, interview.set_aside_at = reason, at
        interview.save(update_fields=["set_aside_reason", "set_aside_at"])
        settle_tally(interview)
    for live in {interview.live for interview in changed}:
        mark_changed(study_id=study.pk, live=live)
    if codes := ", ".join(sorted(interview.code for interview in changed)):
        action = SET_ASIDE if reason else "Restored interviews"
        audit(study=study, by=by, action=action, detail=f"{codes}: {reason}" if reason else codes)
    return len(changed)
