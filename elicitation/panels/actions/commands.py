"""Everything that a facilitator can tell a panel, from the console or through the API."""

from typing import Literal

from django.contrib.auth.models import User
from django.db import transaction
from pydantic import Field

from elicitation.errors import InputError
from elicitation.frozen import Frozen
from elicitation.panels.actions import pacing, revising, seating
from elicitation.panels.models import Panel, Seat
from elicitation.panels.queries.attendance import has_passed_entry
from elicitation.panels.queries.room import seats_of


class Command(Frozen):
    """Each is harmless to repeat."""

    action: Literal[
        "move", "timer", "turn", "by-seat", "anonymous", "new-code", "recall",
        "admit", "admit-all", "turn-away", "away", "new-device", "asked", "not-asked",
    ]  # fmt: skip
    number: int = Field(
        default=0,
        ge=0,
        lt=2**31,
        description="The stop to move to, the minutes, the speaker's turn, or the seat. "
        "For admit-all, the last seat to admit. For asked and not-asked, which record whether the "
        "room was asked to keep or revise a card, any of that card's stops.",
    )
    seen_at: int = Field(default=0, description="For a move, the stop that it starts from.")


@transaction.atomic
def carry_out(*, panel: Panel, command: Command, by: User | None) -> None:
    number = command.number
    match command.action:
        case "move":
            pacing.move(panel=panel, seen_at=command.seen_at, to=number)
        case "timer":
            pacing.set_timer(panel=panel, minutes=number)
        case "turn":
            pacing.give_turn(panel=panel, turn=number)
        case "by-seat" | "anonymous":
            pacing.show_seats(panel=panel, by_seat=command.action == "by-seat")
        case "new-code":
            pacing.give_code(panel, pacing.ROOM_CODE_LIFETIME)
        case "recall":
            pacing.recall(panel=panel, by=by)
        case "asked" | "not-asked":
            revising.set_asked(panel=panel, stop=number, asked=command.action == "asked", by=by)
        case "admit-all":
            waiting = seats_of(panel).filter(standing=Seat.Status.WAITING, number__lte=number)
            for seat in filter(has_passed_entry, waiting):
                seating.admit(seat=seat, by=by)
        case "admit":
            seating.admit(seat=_seat(panel, number), by=by)
        case "turn-away":
            seating.turn_away(seat=_seat(panel, number), by=by)
        case "away":
            seating.mark_away(seat=_seat(panel, number))
        case "new-device":
            seating.offer_move(seat=_seat(panel, number))


def _seat(panel: Panel, number: int) -> Seat:
    if seat := seats_of(panel).filter(number=number).first():
        return seat
    raise InputError(f"{panel} has no seat {number}.")
