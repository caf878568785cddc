"""Checking each event that arrives, and adding it to the log in memory or keeping it aside."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pydantic import ValidationError

from elicitation.errors import InputError, explain
from elicitation.interviews.merged_ids import merged_id
from elicitation.interviews.models import Admission, BranchEvent, Interview
from elicitation.panels.actions.merging import merge_branches
from elicitation.panels.queries.former_devices import FormerDevice
from elicitation.procedures.events import MAX_COUNT, MERGED_PREFIX, Event, SentEvent
from elicitation.protocols.replay import Replay
from elicitation.sync.actions.admitting import at_admission, decide

MAX_EVENTS = 10_000


class Refusal(NamedTuple):
    code: Literal["malformed", "illegal", "out-of-order", "conflict", "not-admitted", "withdrawn"]
    message: str
    seq: int | None = None


def parse_batch(
    interview: Interview, batch: Sequence[object]
) -> tuple[list[SentEvent], Refusal | None]:
    """The events before the first that is malformed, and what is wrong with that one."""
    sent: list[SentEvent] = []
    for number, given in enumerate(batch, 1):
        try:
            event = SentEvent.model_validate(given)
        except ValidationError as error:
            return sent, Refusal("malformed", f"Event {number} of the batch: {explain(error)}")
        if event.id.bytes.startswith(MERGED_PREFIX) and event.id != merged_id(
            interview.pk, event.seq, event.previous, event.type, event.step
        ):
            message = f"Event {number} of the batch: only the server makes an id like this one."
            return sent, Refusal("malformed", message)
        sent.append(event)
    return sent, None


def extend_log(
    interview: Interview,
    log: list[Event],
    replay: Replay,
    sent: list[SentEvent],
    own_decision: str | None,
    former: FormerDevice | None,
) -> Refusal | None:
    """Changes `log` and `replay`. A batch that passes the admission step is decided on the way."""
    ids = {event.id for event in log}
    for index, arrival in enumerate(sent):
        event, seq = arrival.event(), arrival.seq
        if event.id in ids:
            # After a restore, a paper entry that is typed again can get the id that it had.
            if log[seq - 1 : seq] == [event] or event.is_merged:
                continue
            return Refusal("illegal", f"Event {seq} has the id of a different stored event.", seq)
        if former or seq != len(log) + 1 or arrival.previous != (log[-1].id if log else None):
            return _keep_aside(interview, log, replay, sent[index:], former)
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


def _keep_aside(
    interview: Interview,
    log: list[Event],
    replay: Replay,
    strays: list[SentEvent],
    former: FormerDevice | None,
) -> Refusal:
    """An event that does not continue the log either comes too early, or belongs to a branch."""
    seq, previous = strays[0].seq, strays[0].previous
    aside = set(interview.branch_events.values_list("event_id", flat=True))
    if seq > len(log) + 1 and previous not in aside:
        return Refusal("out-of-order", f"Event {seq} came before event {len(log) + 1}.", seq)
    newest = {stray.id: stray for stray in reversed(strays) if stray.id not in aside}
    if len(aside) + len(newest) > MAX_EVENTS:
        return Refusal("illegal", f"At most {MAX_EVENTS:,} events can be kept aside.", seq)
    BranchEvent.objects.bulk_create(
        BranchEvent(
            interview=interview,
            event_id=stray.id,
            sent=stray.model_dump(mode="json", exclude_unset=True),
        )
        for stray in reversed(newest.values())
    )
    merged = merge_branches(
        interview=interview, log=log, replay=replay, newest=newest, former=former
    )
    if merged and (merged[-1].seq > MAX_EVENTS or merged[-1].elapsed_ms > MAX_COUNT):
        raise InputError("The log has no room for these answers.")
    for event in merged:
        replay.apply(event)
        log.append(event)
    message = f"Another tab or device went on from here first. Event {seq} onwards was kept aside."
    if merged:
        message += " Its answers to steps that had none were added, and count."
    return Refusal("conflict", message, seq)
