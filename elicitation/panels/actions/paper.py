"""Answers from paper. They go into the seat's own log, by the same checks as a device's."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from uuid import uuid4

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F

from elicitation.errors import InputError
from elicitation.interviews.actions.recording import record_events
from elicitation.interviews.actions.tallying import lock_interview
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.panels.actions.merging import drop_settled_notices
from elicitation.panels.actions.seating import admit
from elicitation.panels.models import Seat
from elicitation.panels.queries.sheets import Slot
from elicitation.procedures.question import Answer
from elicitation.protocols.events import SentEvent
from elicitation.studies.actions import audit


class _Pen:
    """Writes on from the end of a log whose interview is locked."""

    def __init__(self, interview: Interview) -> None:
        self.interview = interview
        log = log_of(interview)
        self.replay = replay_of(interview, log)
        self.seq, self.previous = len(log), log[-1].id if log else None
        self.unsent: list[dict[str, object]] = []
        self.has_written = False

    def write(self, kind: str, step: int, **details: object) -> None:
        if self.replay.paused and kind not in ("enter", "resume"):
            self.write("resume", self.replay.current)
        event = details | {"id": uuid4(), "seq": self.seq + 1, "previous": self.previous}
        event |= {"type": kind, "step": step, "elapsed_ms": self.replay.elapsed_ms}
        sent = SentEvent.model_validate(event)
        self.replay.apply(sent.event())
        self.seq, self.previous, self.has_written = sent.seq, sent.id, True
        self.unsent.append(event)

    def send(self) -> None:
        batch, self.unsent = self.unsent, []
        if refusal := record_events(interview=self.interview, batch=batch).refusal:
            raise InputError(refusal.message)


@contextmanager
def _writing(seat: Seat, by: User | None, what: str) -> Iterator[_Pen]:
    with transaction.atomic():
        lock_interview(seat.interview)
        if not seat.is_in_play:
            raise InputError(f"{seat} is no longer taking part.")
        pen = _Pen(Interview.objects.get(pk=seat.interview_id))
        yield pen
        if pen.has_written:
            pen.send()
            drop_settled_notices(seat=seat, log=log_of(pen.interview), replay=pen.replay)
            Seat.objects.filter(pk=seat.pk).update(edition=F("edition") + 1)
            detail = f"{seat.panel}, seat {seat.number}: {what}"
            audit(study=seat.panel.study, by=by, action="Entered from paper", detail=detail)


@transaction.atomic
def enter_screening(*, seat: Seat, answers: Mapping[int, Answer], by: User | None) -> None:
    """Record consent and the screening answers, by step, and admit whoever gets a place."""
    with _writing(seat, by, "consent and screening") as pen:
        replay = pen.replay
        while (number := replay.current) < replay.plan.entry:
            kind = replay.plan.steps[number].kind
            if kind == "admission":
                pen.send()
                if pen.interview.status == Interview.Status.TURNED_AWAY:
                    break
            if kind in ("admission", "instructions"):
                pen.write("confirm", number)
            elif kind == "consent" or number in answers:
                pen.write("answer", number, answer=kind == "consent" or answers[number])
            else:
                raise InputError(f"A {kind} step comes before consent, so it needs a device.")
    seat.interview.refresh_from_db()
    if seat.is_in_play:
        admit(seat=seat, by=by)


def enter_answers(
    *,
    seat: Seat,
    searches: Mapping[Slot, str],
    answers: Mapping[int, Answer],
    finish: bool,
    by: User | None,
) -> None:
    """`searches` holds the names of endings. What is already entered is not entered again."""
    if not seat.is_let_in:
        raise InputError(f"{seat} has not been admitted.")
    with _writing(seat, by, "answers") as pen:
        replay = pen.replay
        for slot, ending in sorted(searches.items()):
            if slot.entered(replay) != ending:
                offer, choice = ending.split("-")
                pen.write("enter", slot.step, offer=int(offer), choice=choice, answer=slot.final)
        for number, answer in answers.items():
            if not replay.work[number].done:
                pen.write("go", number)
                pen.write("answer", number, answer=answer)
        if finish and not replay.ended:
            closing = len(replay.work) - 1
            pen.write("go", closing)
            pen.write("confirm", closing)
