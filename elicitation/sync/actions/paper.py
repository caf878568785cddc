"""Answers from paper. They go into the seat's own log, by the same checks as a device's."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from uuid import UUID, uuid4

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F

from elicitation.errors import InputError
from elicitation.interviews.merged_ids import merged_id
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.panels.actions.merging import drop_settled_notices, merge_after_clearing
from elicitation.panels.actions.revising import follow_sheets, lock_room
from elicitation.panels.actions.seating import admit
from elicitation.panels.models import Seat
from elicitation.panels.queries.calls import cards_on_paper
from elicitation.panels.queries.printing import steps_of_sitting
from elicitation.panels.queries.sheets import Slot, is_typed
from elicitation.procedures.contract import Step
from elicitation.procedures.events import Event
from elicitation.procedures.question import Answer
from elicitation.procedures.searching import SearchStep
from elicitation.studies.actions import audit
from elicitation.sync.actions.recording import record_events
from elicitation.sync.sql import lock_interview


class _Pen:
    """Writes on from the end of a log whose interview is locked."""

    def __init__(self, interview: Interview) -> None:
        self.interview = interview
        self.log = log_of(interview)
        self.replay = replay_of(interview, self.log)
        self.unsent: list[dict[str, object]] = []
        self.has_written = False

    def write(self, kind: str, step: int, **details: Any) -> None:
        """As the person's device would."""
        if self.replay.paused and kind != "resume":
            self.write("resume", self.replay.current)
        self.add(Event(uuid4(), len(self.log) + 1, kind, step, self.replay.elapsed_ms, **details))

    def write_out_of_turn(self, kind: str, step: int, **details: Any) -> None:
        """As only the server may: wherever the person is, and even after they have finished."""
        seq = len(self.log) + 1
        signed = merged_id(self.interview.pk, seq, self.previous, kind, step)
        self.add(Event(signed, seq, kind, step, self.replay.elapsed_ms, **details))

    def add(self, event: Event) -> None:
        self.replay.apply(event)
        given = {name: value for name, value in event._asdict().items() if value is not None}
        declined = {"answer": None} if event.type == "answer" else {}
        self.unsent.append(declined | given | {"previous": self.previous})
        self.log.append(event)
        self.has_written = True

    @property
    def previous(self) -> UUID | None:
        return self.log[-1].id if self.log else None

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
            drop_settled_notices(seat=seat, log=pen.log, replay=pen.replay)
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


@transaction.atomic
def enter_answers(
    *,
    seat: Seat,
    searches: Mapping[Slot, str | None],
    answers: Mapping[int, Answer],
    finish: bool,
    by: User | None,
    sitting: int = 1,
    asked: bool | None = None,
    proposed: bool = False,
) -> None:
    """`searches` holds the names of endings. None, there or in `answers`, clears an entry.

    What is already entered is not entered again. `asked` changes the sitting's tick, which says
    that the room was asked to keep or revise each card that is answered on paper. `proposed` says
    that the sheet came ticked and was left so, which is saved once there is a card to apply it to.
    """
    if not seat.is_let_in:
        raise InputError(f"{seat} has not been admitted.")
    panel = seat.panel
    lock_room(panel)
    with _writing(seat, by, "answers" if sitting == 1 else "retest answers") as pen:
        emptied = _write_searches(pen, searches)
        _write_questions(pen, answers)
        if None in (*searches.values(), *answers.values()):
            for event in merge_after_clearing(seat=seat, log=pen.log, replay=pen.replay):
                pen.add(event)
        steps = steps_of_sitting(pen.replay.plan, sitting)
        if finish:
            _finish(pen, steps[-1])
    replay = pen.replay
    _forget_in_time(seat, [replay.plan.steps[n] for n in emptied if not replay.work[n].done])
    if proposed and str(sitting) not in panel.asked_on_paper and cards_on_paper(panel, sitting):
        asked = True
    follow_sheets(panel, sitting, ticked=asked, by=by)


def _write_searches(pen: _Pen, searches: Mapping[Slot, str | None]) -> list[int]:
    """Gives the steps whose first answer was cleared."""
    changed = {slot: x for slot, x in sorted(searches.items()) if slot.entered(pen.replay) != x}
    # An answer after the discussion rests on the first, so it is cleared before and entered after.
    cleared = [slot for slot in reversed(changed) if changed[slot] is None]
    for slot in cleared:
        pen.write_out_of_turn("clear", slot.step, answer=slot.final)
    for slot, ending in changed.items():
        if ending is not None:
            offer, choice = ending.split("-")
            entry = {"offer": int(offer), "choice": choice, "answer": slot.final}
            pen.write_out_of_turn("enter", slot.step, **entry)
    return [slot.step for slot in cleared if not slot.final]


def _write_questions(pen: _Pen, answers: Mapping[int, Answer]) -> None:
    for number, answer in answers.items():
        work = pen.replay.work[number]
        if answer == work.answer:
            continue
        if work.done:
            if not is_typed(pen.interview.seat, work):
                raise InputError("A question was answered on their device just now. Save again.")
            pen.write_out_of_turn("clear", number, answer=False)
        if answer is not None:
            pen.write_out_of_turn("enter", number, answer=answer)


def _finish(pen: _Pen, closing: int) -> None:
    replay, place = pen.replay, pen.replay.current
    if replay.work[closing].done:
        return
    write = pen.write if closing == len(replay.work) - 1 else pen.write_out_of_turn
    write("go", closing)
    write("confirm", closing)
    # Finishing the first sitting leaves someone who is in the retest where they were.
    if closing < place < len(replay.work):
        pen.write_out_of_turn("go", place)


def _forget_in_time(seat: Seat, steps: Collection[Step]) -> None:
    """An entry that was cleared was never this seat's answer, so it did not make them in time."""
    cards = {(x.section, x.state) for x in steps if isinstance(x, SearchStep)}
    for reveal in seat.panel.reveals.select_for_update().order_by("pk") if cards else ():
        if (reveal.section, reveal.state) in cards and seat.number in reveal.in_time:
            reveal.in_time.remove(seat.number)
            reveal.save(update_fields=["in_time"])
