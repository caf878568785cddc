"""Writing a simulated person's moves as the events that a device would send."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from designer.simulation.person import Person
from designer.simulation.timing import thinking_ms
from elicitation.procedures.contract import Move
from elicitation.procedures.events import SentEvent
from elicitation.protocols.replay import Replay


@dataclass
class SimulatedLog:
    """Continues a log, from its last event."""

    replay: Replay
    seq: int = 0
    previous: str | None = None

    def write(self, move: Move, person: Person) -> dict[str, Any]:
        """Apply the move, and give its event as a device sends it."""
        replay = self.replay
        sent = {
            "id": str(uuid4()),
            "seq": self.seq + 1,
            "previous": self.previous,
            "step": replay.current,
            "elapsed_ms": replay.elapsed_ms + thinking_ms(person, replay, move),
        } | move
        replay.apply(SentEvent.model_validate(sent).event())
        self.seq, self.previous = self.seq + 1, str(sent["id"])
        return sent


def moves(person: Person, replay: Replay) -> Iterator[Move]:
    """Do the current step. The caller applies each move to the replay before taking the next."""
    return replay.steps[replay.current].simulate(person, replay)


def batches(person: Person, replay: Replay) -> Iterator[list[dict[str, Any]]]:
    """Play a whole interview choice by choice, giving each step's events as a device sends them."""
    pen = SimulatedLog(replay)
    while replay.status == "in-progress":
        yield [pen.write(move, person) for move in moves(person, replay)]
