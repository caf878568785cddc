"""Storing work that was done with no network."""

from datetime import UTC, datetime
from uuid import UUID, uuid5

from django.db import transaction
from django.db.models import Q

from elicitation.fieldwork.actions.cases import believable, find_case
from elicitation.fieldwork.actions.starting import enrol, new_code
from elicitation.fieldwork.models import Entry, Reservation
from elicitation.fieldwork.queries.kit import interview_from
from elicitation.fieldwork.unsent import Upload
from elicitation.interviews.actions.tallying import lock_tally
from elicitation.interviews.models import Admission, Interview
from elicitation.interviews.queries.languages import chosen_language
from elicitation.studies.actions import audit
from elicitation.studies.queries import published
from elicitation.sync.actions.recording import Receipt, record_events
from elicitation.sync.sql import lock_interview


@transaction.atomic
def upload(
    *,
    interview_id: UUID,
    sent: Upload,
    scope: Q,
    guided_only: bool = False,
    admission_stands: bool = False,
) -> tuple[Interview, Receipt] | None:
    """None unless `scope` takes in the interview or its reservation.

    Whether the study is still open, in the same mode or on the same version does not matter.
    An interviewer's word on admission always stands; a respondent's, with `admission_stands`.
    """
    reserved = Reservation.objects.select_for_update(of=["self"]).filter(scope, pk=interview_id)
    if reservation := reserved.first():
        interview, is_new = interview_from(reservation), True
        take_up(interview=interview, sent=sent, since=reservation.reserved_at)
        reservation.delete()
    elif found := Interview.objects.filter(scope, pk=interview_id).first():
        interview, is_new = _own_interview(found, sent)
    else:
        return None
    guided = interview.mode == Interview.Mode.GUIDED
    if guided_only and not guided:
        return None
    decision = _own_decision(interview, sent) if guided or admission_stands else None
    receipt = record_events(interview=interview, batch=sent.events, own_decision=decision)
    if is_new and not receipt.stored and not interview.branch_events.exists():
        transaction.set_rollback(True)
    return interview, receipt


def take_up(*, interview: Interview, sent: Upload, since: datetime) -> None:
    """Save an interview from a kit, with what its device settled. It began after `since`."""
    interview.language = chosen_language(published(interview.version_id).protocol, sent.language)
    interview.started_at = believable(sent.started_at, since=since)
    interview.device_started_at = sent.started_at
    case = find_case(
        study=interview.study,
        case_id=sent.case,
        reference=sent.case_reference,
        live=interview.live,
        by=interview.interviewer,
    )
    lock_tally(interview.study_id, live=interview.live)
    enrol(interview=interview, already_begun=True)
    if case:
        Entry.objects.create(interview=interview, live=interview.live, case=case)


def _own_interview(found: Interview, sent: Upload) -> tuple[Interview, bool]:
    """The interview of the person who gave these answers, and whether it was made just now.

    A restore brings back reservations that have been used, so two people can share one. The
    device notes when each began, which tells them from one person in two tabs.
    """
    began = sent.started_at
    if not began or found.device_started_at in (None, began):
        return found, False
    lock_interview(found)
    second_id = second_persons_id(found.pk, began)
    if second := Interview.objects.filter(pk=second_id).first():
        return second, False
    if not sent.events or _joins_its_log(found, sent.events[0]):
        return found, False
    copied = ("study", "version_id", "live", "interviewer", "mode", "seed", "plan", "from_kit")
    second = Interview(id=second_id, code=new_code(), **{x: getattr(found, x) for x in copied})
    take_up(interview=second, sent=sent, since=found.study.created_at)
    detail = f"{second.code} was dealt the same as {found.code}"
    audit(study=found.study, by=None, action="Kept a reservation's second person", detail=detail)
    return second, True


def second_persons_id(reservation_id: UUID, began: datetime) -> UUID:
    """The same each time, so that their device and their rescue file meet in one interview."""
    return uuid5(reservation_id, began.astimezone(UTC).isoformat())


def _joins_its_log(interview: Interview, event: object) -> bool:
    stored = {str(each) for each in interview.events.values_list("id", flat=True)}
    links = (event.get("id"), event.get("previous")) if isinstance(event, dict) else ()
    return any(str(link) in stored for link in links)


def _own_decision(interview: Interview, sent: Upload) -> str | None:
    """A log that passes the admission step was admitted, whatever else the device says."""
    gates = [n for n, step in enumerate(interview.plan["steps"]) if step["kind"] == "admission"]
    events: list[object] = list(sent.events)
    passed = any(
        isinstance(event, dict) and event.get("type") == "confirm" and event.get("step") in gates
        for event in events
    )
    return Admission.ADMITTED if passed else sent.admission
