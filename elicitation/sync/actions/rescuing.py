"""Storing the work in a rescue file."""

from collections import defaultdict
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db.models import Q
from pydantic import ValidationError

from elicitation.errors import InputError, explain
from elicitation.fieldwork.actions.cases import record_attempts
from elicitation.fieldwork.models import UnplacedInterview
from elicitation.fieldwork.signatures import read_interview
from elicitation.fieldwork.unsent import RescuedAttempt, RescuedInterview, RescueFile
from elicitation.interviews.models import Interview, LoggedEvent
from elicitation.studies.actions import audit
from elicitation.studies.models import Study
from elicitation.sync.actions.recovering import Placed, recover
from elicitation.sync.actions.uploading import second_persons_id, upload
from elicitation.words import counted

_ERASED = "The respondent has withdrawn, so nothing was stored. Delete the file afterwards."


class Rescued(NamedTuple):
    interview: Interview | None
    new_events: int
    trouble: str


def rescue(
    *, study: Study, file: RescueFile, name: str, by: User | None
) -> tuple[list[Rescued], int]:
    """What became of each interview, and how many attempts were new.

    Each interview is a transaction of its own, so that a fault in one costs no other.
    """
    interviews = [_rescue_interview(study, each) for each in file.interviews]
    by_owner: dict[str, list[RescuedAttempt]] = defaultdict(list)
    for attempt in file.attempts:
        if attempt.study == study.slug:
            by_owner[attempt.owner].append(attempt)
    attempts = sum(
        record_attempts(study=study, attempts=own, by=_worker(study, int(owner or 0)))
        for owner, own in by_owner.items()
    )
    events = counted(sum(each.new_events for each in interviews), "new event")
    detail = f"{name}: {events}, {counted(attempts, 'new attempt')}"
    audit(study=study, by=by, action="Uploaded a rescue file", detail=detail)
    return interviews, attempts


def _rescue_interview(study: Study, sent: RescuedInterview) -> Rescued:
    ids = [sent.id, *([second_persons_id(sent.id, sent.started_at)] if sent.started_at else [])]
    events = LoggedEvent.objects.filter(interview__in=ids, interview__study=study)
    before = events.count()
    try:
        interview, receipt = _signed(study, sent) if sent.signed_copy else _unsigned(study, sent)
    except InputError as error:
        return Rescued(None, 0, str(error))
    except ValidationError as error:
        return Rescued(None, 0, f"An event is damaged. {explain(error)}")
    trouble = ""
    if refusal := receipt.refusal:
        trouble = _ERASED if refusal.code == "withdrawn" else refusal.message
    stored = study.interviews.filter(pk=interview.pk).first()
    return Rescued(stored, max(0, events.count() - before), trouble)


def _signed(study: Study, sent: RescuedInterview) -> Placed:
    copy = read_interview(sent.signed_copy, sent.id)
    if copy.study.name != study.slug:
        raise InputError(f"It is not of this study. Upload the file in {copy.study.name} too.")
    outcome = recover(copy=copy, sent=sent, into=study)
    if not isinstance(outcome, UnplacedInterview):
        return outcome
    if outcome.erased:
        raise InputError("It has been erased, so nothing was stored. Delete the file afterwards.")
    raise InputError(f"{outcome.code} is kept below, and waits for you. {outcome.reason}")


def _unsigned(study: Study, sent: RescuedInterview) -> Placed:
    if placed := upload(interview_id=sent.id, sent=sent, scope=Q(study=study)):
        return placed
    raise InputError(
        "Either it is not of this study, and the file must be uploaded in its own too, or it was "
        "begun after a backup that has been restored, and has no signature to recreate it from."
    )


def _worker(study: Study, user_id: int) -> User | None:
    """A file can credit only someone who works, or once worked, on the study."""
    worked = (
        study.members.filter(user=user_id).exists()
        or study.reservations.filter(interviewer=user_id).exists()
        or study.interviews.filter(interviewer=user_id).exists()
    )
    return User.objects.get(pk=user_id) if worked else None
