"""Knowing a device that a seat has left, by its key."""

from typing import NamedTuple
from uuid import UUID

from django.utils import timezone
from django.utils.crypto import constant_time_compare

from elicitation.interviews.models import Interview
from elicitation.panels.links import seat_key
from elicitation.panels.models import Seat

_MOST_FORGOTTEN_MOVES = 10


class FormerDevice(NamedTuple):
    """A device that a seat has left. It may hand in what it holds, and do nothing else."""

    interview: Interview
    steps_opened: int
    """How many of the plan's steps the room had come to when the seat moved."""


def former_device(key: str, interview_id: UUID) -> FormerDevice | None:
    """A restored backup may lack a seat's last moves. Their devices can hand in answers too."""
    unexpired = Seat.objects.filter(interview__key_expires_at__gt=timezone.now())
    seat = unexpired.select_related("interview").filter(interview=interview_id).first()
    if seat is None:
        return None
    moves = len(seat.opened_at_moves)
    for number in range(moves + 1 + _MOST_FORGOTTEN_MOVES):
        if number != moves and constant_time_compare(key, seat_key(seat, after_moves=number)):
            opened = seat.opened_at_moves[number] if number < moves else seat.spans[-1][1]
            return FormerDevice(seat.interview, opened)
    return None
