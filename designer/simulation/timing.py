"""How long a simulated person takes. The times are made up, and come from no study."""

from designer.simulation.person import Person
from elicitation.procedures.contract import Move
from elicitation.protocols.replay import Replay

_TAP_SECONDS = 5
_SPREAD = 0.2
_CARELESS = 0.1
"""The share of the time that a careless interview takes."""


def thinking_ms(person: Person, replay: Replay, move: Move) -> int:
    """The time before a move that has not yet been applied."""
    number = move.get("step", replay.current)
    seconds: float = _TAP_SECONDS
    if not replay.step_ms[number] or move["type"] == "revise":
        seconds += replay.steps[number].reading_seconds(replay)
    if person.careless:
        seconds *= _CARELESS
    return round(1000 * seconds * person.random.lognormvariate(0, _SPREAD))
