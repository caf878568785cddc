"""Adding a device's events to an interview's log."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from django.db import transaction
from pydantic import ValidationError

from elicitation.errors import InputError, explain
from elicitation.interviews.actions.admitting import at_admission, decide
from elicitation.interviews.actions.deriving import store_derivation
from elicitation.interviews.actions.progress import Progress, remember_progress, take_progress
from elicitation.interviews.actions.tallying import lock_interview
from elicitation.interviews.models import Admission, BranchEvent, Interview, LoggedEvent
from elicitation.interviews.rows import insert
from elicitation.protocols.events import Event, SentEvent
from elicitation.protocols.replay import Replay

MAX_BATCH = 500
MAX_EVENTS = 10_000


class Refusal(NamedTuple):
    code: Literal["malformed", "illegal", "out-of-order", "conflict", "not-admitted", "withdrawn"]
    message: str
    seq: int | None = None


WITHDRAWN = Refusal("withdrawn", "The respondent has withdrawn. Erase this device's copy.")


class Receipt(NamedTuple):
    stored: int
    status: str
    refusal: Refusal | None


@transaction.atomic
def record_events(
    *, interview: Interview, batch: Sequence[object], own_decision: str | None = None
) -> Receipt:
    """Store the events up to the first that is refused. Those already stored are passed over.

    `own_decision` is the admission that an interviewer's device decided without the server.
    """
    sent, malformed = _parse(batch)
    revision = lock_interview(interview)
    if interview.status == Interview.Status.WITHDRAWN:
        return Receipt(0, interview.status, WITHDRAWN)
    log, replay, derived = take_progress(interview, revision)
    known = len(log)
    refusal = _extend(interview, log, replay, sent, own_decision)
    if at_admission(replay):
        decide(interview=interview, replay=replay, own_decision=own_decision)
    if len(log) > known:
        insert(LoggedEvent, [x._asdict() | {"interview_id": interview.pk} for x in log[known:]])
        revision, derived = store_derivation(interview=interview, replay=replay, before=derived)
    remember_progress(interview, revision, Progress(log, replay, derived))
    # A conflict tells the device to forget its branch, so it must not hide an event left unread.
    if malformed and (refusal is None or refusal.code == "conflict"):
        refusal = malformed
    return Receipt(len(log), interview.status, refusal)


def _parse(batch: Sequence[object]) -> tuple[list[SentEvent], Refusal | None]:
    sent = []
    for number, given in enumerate(batch, 1):
        try:
            sent.append(SentEvent.model_validate(given))
        except ValidationError as error:
            return sent, Refusal("malformed", f"Event {number} of the batch: {explain(error)}")
    return sent, None


def _extend(
    interview: Interview,
    log: list[Event],
    replay: Replay,
    sent: list[SentEvent],
    own_decision: str | None,
) -> Refusal | None:
    ids = {event.id for event in log}
    for index, arrival in enumerate(sent):
        event, seq = arrival.event(), arrival.seq
        if event.id in ids:
            if log[seq - 1 : seq] == [event]:
                continue
            return Refusal("illegal", f"Event {seq} has the id of a different stored event.", seq)
        if seq != len(log) + 1 or arrival.previous != (log[-1].id if log else None):
            return _refuse_stray(interview, len(log), sent[index:])
        if seq > MAX_EVENTS:
            return Refusal("illegal", f"An interview holds at most {MAX_EVENTS:,} events.", seq)
        if at_admission(replay) and (barred := _bar(interview, replay, event, own_decision)):
            return barred
        try:
            replay.apply(event)
        except InputError as error:
            return Refusal("illegal", f"Event {seq}: {error}", seq)
        log.append(event)
        ids.add(event.id)
    return None


def _bar(
    interview: Interview, replay: Replay, event: Event, own_decision: str | None
) -> Refusal | None:
    """Only the admitted pass the admission step, and nobody goes back once it is decided."""
    seq = event.seq
    if event.type == "confirm":
        decide(interview=interview, replay=replay, own_decision=own_decision)
        if interview.admission != Admission.ADMITTED:
            return Refusal("not-admitted", f"Event {seq}: the respondent was turned away.", seq)
    if event.type == "undo" and interview.admission != Admission.PENDING:
        return Refusal("illegal", f"Event {seq}: screening cannot be undone once decided.", seq)
    return None


def _refuse_stray(interview: Interview, stored: int, strays: list[SentEvent]) -> Refusal:
    """An event that does not continue the log either comes too early, or belongs to a branch."""
    seq, previous = strays[0].seq, strays[0].previous
    aside = interview.branch_events
    if seq > stored + 1 and not (previous and aside.filter(event_id=previous).exists()):
        return Refusal("out-of-order", f"Event {seq} came before event {stored + 1}.", seq)
    if aside.count() + len(strays) > MAX_EVENTS:
        return Refusal("illegal", f"At most {MAX_EVENTS:,} events can be kept aside.", seq)
    branch = [
        BranchEvent(
            interview=interview,
            event_id=stray.id,
            sent=stray.model_dump(mode="json", exclude_unset=True),
        )
        for stray in strays
    ]
    BranchEvent.objects.bulk_create(branch, ignore_conflicts=True)
    message = f"Another tab or device went on from here first. Event {seq} onwards was kept aside."
    return Refusal("conflict", message, seq)
