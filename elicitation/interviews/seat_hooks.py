"""All that interviews need from panels, which import them and install these as they start."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, Protocol
from uuid import UUID

from elicitation.interviews.models import Interview
from elicitation.procedures.events import Event
from elicitation.protocols.replay import Replay


class FormerDevice(NamedTuple):
    """A device that a seat has left. It may hand in what it holds, and do nothing else."""

    interview: Interview
    steps_opened: int
    """How many of the plan's steps the room had come to when the seat moved."""


class MergeBranches(Protocol):
    def __call__(
        self,
        *,
        interview: Interview,
        log: Sequence[Event],
        replay: Replay,
        newest: Collection[UUID],
        former: FormerDevice | None,
    ) -> list[Event]: ...


class SeatHooks(NamedTuple):
    former_device: Callable[[str, UUID], FormerDevice | None]
    """From a key that does not open the interview."""
    merge_branches: MergeBranches
    """What to add to a seat's log, now that the `newest` events have been kept aside."""


_installed: list[SeatHooks] = []


def install(given: SeatHooks) -> None:
    _installed[:] = [given]


def seat_hooks() -> SeatHooks:
    return _installed[0]
