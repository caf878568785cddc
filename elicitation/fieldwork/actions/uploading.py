"""Storing work that was done with no network, from its device or from a rescue file."""

from collections import defaultdict
from typing import NamedTuple
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q

from elicitation.errors import InputError
from elicitation.fieldwork.actions.cases import believable, record_attempts
from elicitation.fieldwork.models import Entry, Reservation
from elicitation.fieldwork.queries.kit import interview_from
from elicitation.fieldwork.unsent import RescuedAttempt, RescuedInterview, RescueFile, Upload
from elicitation.interviews.actions.recording import Receipt, record_events
from elicitation.interviews.actions.starting import enrol
from elicitation.interviews.actions.tallying import lock_tally
from elicitation.interviews.models import Admission, Interview, LoggedEvent
from elicitation.interviews.queries.languages import chosen_language
from elicitation.studies.actions import audit
from elicitation.studies.models import Study
from elicitation.studies.queries import published
from elicitation.tables.findings import counted


@transaction.atomic
def upload(
    *, interview_id: UUID, sent: Upload, scope: Q, guided_only: bool = False
) -> tuple[Interview, Receipt] | None:
    """None unless `scope` takes in the interview or its reservation.

    Whether the study is still open, in the same mode or on the same version does not matter.
    """
    reserved = Reservation.objects.select_for_update(of=["self"]).filter(scope, pk=interview_id)
    if reservation := reserved.first():
        interview = _take_up(reservation, sent)
    elif found := Interview.objects.filter(scope, pk=interview_id).first():
        interview = found
    else:
        return None
    guided = interview.mode == Interview.Mode.GUIDED
    if guided_only and not guided:
        return None
    decision = _own_decision(interview, sent) if guided else None
    receipt = record_events(interview=interview, batch=sent.events, own_decision=decision)
    if reservation and not receipt.stored and not interview.branch_events.exists():
        transaction.set_rollback(True)
    return interview, receipt


def _take_up(reservation: Reservation, sent: Upload) -> Interview:
    interview = interview_from(reservation)
    interview.language = chosen_language(published(interview.version_id).protocol, sent.language)
    interview.started_at = believable(sent.started_at, since=reservation.reserved_at)
    lock_tally(interview.study_id, live=interview.live)
    enrol(interview=interview)
    if sent.case and interview.study.cases.filter(pk=sent.case).exists():
        Entry.objects.create(interview=interview, live=interview.live, case_id=sent.case)
    reservation.delete()
    return interview


def _own_decision(interview: Interview, sent: Upload) -> str | None:
    """A log that passes the admission step was admitted, whatever else the device says."""
    gates = [n for n, step in enumerate(interview.plan["steps"]) if step["kind"] == "admission"]
    events: list[object] = list(sent.events)
    passed = any(
        isinstance(event, dict) and event.get("type") == "confirm" and event.get("step") in gates
        for event in events
    )
    return Admission.ADMITTED if passed else sent.admission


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
    before = LoggedEvent.objects.filter(interview=sent.id).count()
    try:
        stored = upload(interview_id=sent.id, sent=sent, scope=Q(study=study))
    except InputError as error:
        return Rescued(None, 0, str(error))
    if stored is None:
        return Rescued(None, 0, "It is not of this study. Upload the file in its own study too.")
    _, (count, _, refusal) = stored
    trouble = refusal.message if refusal else ""
    if refusal and refusal.code == "withdrawn":
        trouble = "The respondent has withdrawn, so nothing was stored. Delete the file afterwards."
    return Rescued(study.interviews.filter(pk=sent.id).first(), max(0, count - before), trouble)


def _worker(study: Study, user_id: int) -> User | None:
    """A file can credit only someone who works, or once worked, on the study."""
    worked = (
        study.members.filter(user=user_id).exists()
        or study.reservations.filter(interviewer=user_id).exists()
        or study.interviews.filter(interviewer=user_id).exists()
    )
    return User.objects.get(pk=user_id) if worked else None
