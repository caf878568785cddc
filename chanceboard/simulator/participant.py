"""A simulated person in a panel. They do whatever the room has open, and no more."""

from collections.abc import Iterator
from typing import Any

from designer.simulation.logs import SimulatedLog, moves
from designer.simulation.person import Person
from elicitation.panels.agenda import Stop
from elicitation.procedures.contract import Move
from elicitation.protocols.replay import Replay

_RECONSIDERS = 0.25


class Participant:
    """Each method gives the events to send."""

    def __init__(self, person: Person, pen: SimulatedLog) -> None:
        self.person, self.pen = person, pen

    @property
    def replay(self) -> Replay:
        return self.pen.replay

    def enter(self) -> list[dict[str, Any]]:
        """Consent and screening."""
        return [self.pen.write(move, self.person) for move in self._entering()]

    def follow(self, stop: Stop, median: float | None) -> list[dict[str, Any]]:
        """`median` is that of the answers which the room has been shown."""
        return [self.pen.write(move, self.person) for move in self._following(stop, median)]

    def _entering(self) -> Iterator[Move]:
        while self.replay.current < self.replay.plan.entry:
            yield from moves(self.person, self.replay)

    def _following(self, stop: Stop, median: float | None) -> Iterator[Move]:
        person, replay = self.person, self.replay
        for number in range(stop.first, stop.end):
            if replay.ended:
                return
            if not replay.is_settled(number):
                if number == stop.first or number != replay.current:
                    yield {"type": "go", "step": number}
                yield from moves(person, replay)
        if stop.phase != "revise" or replay.work[stop.first].first:
            return
        if person.random.random() >= _RECONSIDERS:
            yield {"type": "stand", "step": stop.first}
            return
        yield {"type": "revise", "step": stop.first}
        person.swayed_towards = median
        yield from moves(person, replay)
        person.swayed_towards = None
