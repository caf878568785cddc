"""Taking signed work after a restore. What cannot be placed waits for an administrator."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q

from elicitation.errors import InputError
from elicitation.fieldwork.models import Reservation, UnplacedInterview
from elicitation.fieldwork.signatures import InterviewCopy, read_interview
from elicitation.fieldwork.unsent import SignedUpload
from elicitation.interviews.models import Interview
from elicitation.procedures.events import SentEvent
from elicitation.studies.actions import audit
from elicitation.studies.keys import digest_of
from elicitation.studies.models import Study
from elicitation.sync.actions.appending import MAX_EVENTS
from elicitation.sync.actions.recording import Receipt
from elicitation.sync.actions.recreating import CannotPlace, recreate, same_person, study_of
from elicitation.sync.actions.uploading import upload
from elicitation.sync.sql import lock_id

Placed = tuple[Interview, Receipt]


@transaction.atomic
def recover(
    *, copy: InterviewCopy, sent: SignedUpload, into: Study | None = None, anyway: bool = False
) -> Placed | UnplacedInterview:
    """Store the events, making their interview first if need be. Repeating it is harmless.

    The device has sent all that it holds. `into` is the study whose administrator brings it.
    """
    lock_id(copy.id)
    began = sent.started_at.astimezone(UTC).isoformat() if sent.started_at else ""
    waiting = UnplacedInterview.objects.filter(interview_id=copy.id, began=began).first()
    if waiting and waiting.erased:
        return waiting
    arrived = [SentEvent.model_validate(event) for event in sent.events]
    earlier = map(SentEvent.model_validate, waiting.sent["events"] if waiting else ())
    events = list({event.id: event for event in (*earlier, *arrived)}.values())
    if len(events) > MAX_EVENTS:
        raise InputError(f"An interview holds at most {MAX_EVENTS:,} events.")
    study = _study_for(copy) or (into if anyway else None)
    try:
        if study is None:
            raise CannotPlace(
                f"Its study, {copy.study.name}, was made after the backup that this server was "
                "restored from. It can be added to a new study that has the same short name."
            )
        outcomes = _place(copy, sent, _runs(events), study, anyway)
        _raise_for_refusals(outcome for _, outcome in outcomes)
    except CannotPlace as reason:
        has_withdrawn = study is not None and _has_withdrawn(copy, study)
        whole = sent.model_dump(mode="json", include=set(SignedUpload.model_fields) - {"events"})
        return UnplacedInterview.objects.update_or_create(
            interview_id=copy.id,
            began=began,
            defaults={
                "study": study or into or (waiting and waiting.study),
                "study_slug": copy.study.name,
                "code": copy.code,
                "reason": str(reason),
                "sent": {} if has_withdrawn else whole | {"events": _as_sent(events)},
                "erased": has_withdrawn,
            },
        )[0]
    if waiting:
        waiting.delete()
    # The device is told about its own run, and not about another tab's.
    own = (outcome for run, outcome in outcomes if arrived and arrived[-1] in run)
    return next(own, outcomes[0][1])


def _has_withdrawn(copy: InterviewCopy, study: Study) -> bool:
    return same_person(copy, study).filter(status=Interview.Status.WITHDRAWN).exists()


def _study_for(copy: InterviewCopy) -> Study | None:
    """An administrator may already have added it to a study that was made again."""
    return study_of(copy) or Study.objects.filter(interviews=copy.id).first()


def _runs(events: list[SentEvent]) -> list[list[SentEvent]]:
    """Unbroken runs, each after the one that it branches from. There is always at least one."""
    runs: list[list[SentEvent]] = []
    ending_in: dict[UUID | None, list[SentEvent]] = {}
    for event in sorted(events, key=lambda event: event.seq):
        if (run := ending_in.pop(event.previous, None)) is None:
            runs.append(run := [])
        run.append(event)
        ending_in[event.id] = run
    return runs or [[]]


def _as_sent(events: list[SentEvent]) -> list[dict[str, object]]:
    return [event.model_dump(mode="json", exclude_unset=True) for event in events]


@transaction.atomic
def _place(
    copy: InterviewCopy, sent: SignedUpload, runs: list[list[SentEvent]], study: Study, anyway: bool
) -> list[tuple[list[SentEvent], Placed]]:
    # In this order, since another request may turn the one into the other meanwhile.
    is_lost = not any(kind.objects.filter(pk=copy.id).exists() for kind in (Reservation, Interview))
    if is_lost:
        recreate(copy=copy, sent=sent, study=study, anyway=anyway)
    elif copy.key_expires_at:
        # A key that was made after the backup. One that was replaced expires sooner than its heir.
        older = Q(key_expires_at=None) | Q(key_expires_at__lt=copy.key_expires_at)
        Interview.objects.filter(older, pk=copy.id).update(
            key_digest=copy.key_digest, key_expires_at=copy.key_expires_at
        )
    outcomes = []
    for run in runs:
        placed = upload(
            interview_id=copy.id,
            sent=sent.model_copy(update={"events": _as_sent(run)}),
            scope=Q(study=study),
            # Its place was given by this server, in a decision that the backup does not hold.
            admission_stands=is_lost or anyway,
        )
        assert placed
        outcomes.append((run, placed))
    if is_lost and not any(receipt.stored for _, (_, receipt) in outcomes):
        # Nothing went in, so leave no empty interview behind to hold a place.
        _raise_for_refusals(outcome for _, outcome in outcomes)
    return outcomes


def _raise_for_refusals(outcomes: Iterable[Placed]) -> None:
    """A branch that was kept aside, or a withdrawal, is settled and needs nobody."""
    for _, (stored, _, refusal) in outcomes:
        if refusal is None or refusal.code in ("conflict", "withdrawn"):
            continue
        if refusal.code == "out-of-order":
            raise CannotPlace(
                f"Its log has a gap from event {stored + 1} to before event {refusal.seq}. That "
                "part is neither here nor on the device that sent the rest. If another device "
                "has it, send that first."
            )
        if refusal.code == "not-admitted":
            raise CannotPlace(
                "The person went on past screening, but this server now has no place for them. "
                "If you add the interview, it is marked as kept."
            )
        raise CannotPlace(f"The server refuses part of its log. {refusal.message}")


@transaction.atomic
def add_anyway(*, waiting: UnplacedInterview, study: Study, by: User | None) -> str:
    """Gives the reason if it still cannot be placed, and otherwise nothing."""
    sent = SignedUpload.model_validate(waiting.sent)
    try:
        copy = read_interview(sent.signed_copy, waiting.interview_id)
        outcome = recover(copy=copy, sent=sent, into=study, anyway=True)
    except InputError as error:
        return str(error)
    if isinstance(outcome, UnplacedInterview):
        return outcome.reason
    audit(study=study, by=by, action="Added an interview that was waiting", detail=copy.code)
    return ""


@transaction.atomic
def erase_waiting(*, waiting: UnplacedInterview, by: User | None) -> None:
    """The emptied row stays, to turn back a device that sends its copy again."""
    lock_id(waiting.interview_id)
    _erase(waiting, by)


def _erase(waiting: UnplacedInterview, by: User | None) -> None:
    if UnplacedInterview.objects.filter(pk=waiting.pk, erased=False).update(erased=True, sent={}):
        action = "Erased an interview that was waiting"
        audit(study=waiting.study, by=by, action=action, detail=waiting.code)


def erase_waiting_of(*, withdrawn: Interview, by: User | None) -> None:
    """Whatever waits of someone who has just withdrawn, under this interview's id or another."""
    for waiting in UnplacedInterview.objects.filter(study=withdrawn.study_id, erased=False):
        with suppress(InputError):
            copy = read_interview(waiting.sent["signed_copy"], waiting.interview_id)
            if copy.id == withdrawn.pk or _has_withdrawn(copy, withdrawn.study):
                _erase(waiting, by)


def withdraw_waiting(*, interview_id: UUID, key: str) -> bool:
    """For a respondent whose interview is in no study yet. False if the key opens no such one."""
    for waiting in UnplacedInterview.objects.filter(interview_id=interview_id, erased=False):
        with suppress(InputError):
            copy = read_interview(waiting.sent["signed_copy"], interview_id)
            if copy.key_digest == digest_of(key):
                erase_waiting(waiting=waiting, by=None)
                return True
    return False
