"""What participants and the display may know. No answer leaves here before its reveal."""

from statistics import median
from typing import NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone
from pydantic import Field

from elicitation.frozen import Frozen
from elicitation.interviews.models import Interview, Valuation
from elicitation.panels.agenda import REVEALED, Phase
from elicitation.panels.models import Panel, Seat
from elicitation.panels.queries.agendas import agenda_of, stop_of
from elicitation.procedures.searching import SearchStep
from elicitation.studies.keys import digest_of


class Dot(Frozen):
    value: float
    seat: int | None = Field(description="Null while answers are shown anonymously.")


class Stage(Frozen):
    stop: int
    phase: Phase
    first: int
    end: int = Field(description="The steps from `first` to just before this are open.")
    dots: list[Dot] = Field(default=[], description="First answers, once revealed, lowest first.")
    median: float | None = None
    speakers: list[int] = Field(default=[], description="Seats, in the order drawn.")
    turn: int = 0
    seconds_left: float | None = None


class Room(Frozen):
    seat: int
    standing: str = Field(description="waiting, admitted, away or turned-away.")
    device: int = Field(description="Which of the seat's devices now holds it.")
    edition: int = Field(description="When this changes, fetch the interview again.")
    stage: Stage | None = Field(description="Null until the facilitator admits the seat.")


class Answer(NamedTuple):
    value: float
    flags: list[str]


def answers_to(panel: Panel, marker: SearchStep) -> dict[int, list[Answer]]:
    """By seat: the first answer, and then the final one if it has been given."""
    rows = Valuation.objects.filter(
        interview__seat__panel=panel,
        interview__set_aside_reason="",
        section=marker.section,
        state=marker.state,
    )
    found: dict[int, list[Answer]] = {}
    for seat, value, flags in rows.order_by("pk").values_list(
        "interview__seat__number", "value", "flags"
    ):
        found.setdefault(seat, []).append(Answer(value, flags.split(";")))
    return found


def stage_of(panel: Panel) -> Stage:
    phase, first, end, _ = stop_of(panel)
    stage = Stage(stop=panel.stop, phase=phase, first=first, end=end)
    marker = agenda_of(panel).marker(panel.stop)
    if marker is None or phase not in REVEALED:
        return stage
    firsts = sorted((given[0].value, seat) for seat, given in answers_to(panel, marker).items())
    shown: dict[str, object] = {
        "dots": [Dot(value=value, seat=seat if panel.by_seat else None) for value, seat in firsts],
        "median": median(value for value, _ in firsts) if firsts else None,
    }
    if phase == "discuss":
        ends = panel.timer_ends_at
        left = ends and max(0, round((ends - timezone.now()).total_seconds(), 1))
        shown |= {"speakers": panel.speakers, "turn": panel.turn, "seconds_left": left}
    return stage.model_copy(update=shown)


def seats_of(panel: Panel) -> QuerySet[Seat]:
    return panel.seats.select_related("interview").defer("interview__plan")


def seat_opened_by(key: str, interview_id: UUID) -> Seat | None:
    seats = Seat.objects.select_related("panel", "interview").defer("interview__plan")
    return seats.filter(
        interview=interview_id,
        interview__key_digest=digest_of(key),
        interview__key_expires_at__gt=timezone.now(),
    ).first()


def room_for(seat: Seat) -> Room:
    room = closed_room(seat)
    if not seat.is_let_in or seat.interview.status == Interview.Status.WITHDRAWN:
        return room
    first, end = seat.spans[seat.panel.stop]
    stage = stage_of(seat.panel).model_copy(update={"first": first, "end": end})
    return room.model_copy(update={"stage": stage})


def closed_room(seat: Seat) -> Room:
    """For a device that may not follow the room. From `device` it can tell that the seat moved."""
    return Room(
        seat=seat.number,
        standing=seat.standing,
        device=seat.device,
        edition=seat.edition,
        stage=None,
    )
