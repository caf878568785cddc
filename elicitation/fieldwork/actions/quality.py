"""Measuring interviews, and setting them aside."""

from collections.abc import Collection
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.errors import InputError
from elicitation.fieldwork.measures import measure
from elicitation.fieldwork.models import Measurement
from elicitation.interviews.actions.tallying import settle_tally
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import log_of
from elicitation.protocols.replay import Replay
from elicitation.studies.actions import audit, mark_changed
from elicitation.studies.models import Study
from elicitation.studies.queries import published

SET_ASIDE = "Set interviews aside"
"""Its audit entries hold a reason, which withdrawal must find."""


def store_measures(interview: Interview, replay: Replay) -> None:
    measures = measure(replay, log_of(interview), published(interview.version_id).protocol.system)
    Measurement.objects.bulk_create(
        [Measurement(interview=interview, figures=measures._asdict())],
        update_conflicts=True,
        unique_fields=["interview"],
        update_fields=["figures"],
    )


def set_aside(*, study: Study, interviews: Collection[UUID], reason: str, by: User | None) -> int:
    """Keep their valuations out of fits and exports, and free their places. Nothing is deleted."""
    if not reason.strip():
        raise InputError("Give a reason for setting interviews aside.")
    return _set_reason(study, interviews, reason.strip(), by)


def restore(*, study: Study, interviews: Collection[UUID], by: User | None) -> int:
    """They take their places again, even where that overfills a cell."""
    return _set_reason(study, interviews, "", by)


@transaction.atomic
def _set_reason(study: Study, ids: Collection[UUID], reason: str, by: User | None) -> int:
    standing = (Interview.Status.COMPLETE, Interview.Status.IN_PROGRESS)
    chosen = study.interviews.filter(pk__in=ids, status__in=standing)
    chosen = chosen.filter(set_aside_reason="") if reason else chosen.exclude(set_aside_reason="")
    changed = list(chosen.select_for_update(no_key=True).order_by("pk"))
    for interview in changed:
        interview.set_aside_reason = reason
        interview.save(update_fields=["set_aside_reason"])
        settle_tally(interview)
    for live in {interview.live for interview in changed}:
        mark_changed(study_id=study.pk, live=live)
    if codes := ", ".join(sorted(interview.code for interview in changed)):
        action = SET_ASIDE if reason else "Restored interviews"
        audit(study=study, by=by, action=action, detail=f"{codes}: {reason}" if reason else codes)
    return len(changed)
