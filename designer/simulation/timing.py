"""How long a simulated person takes. The times are made up, and come from no study."""

from designer.simulation.answers import Move
from designer.simulation.person import Person
from elicitation.protocols.plan import CardsStep, PageStep, SearchStep
from elicitation.protocols.replay import Replay

_TAP_SECONDS = 5
_SECONDS_A_WORD = 0.3
_TASK_SECONDS = 30
"""To read a task's states, before the first tap."""
_EXAMPLE_SECONDS = 300
"""To explain the examples, however many there are."""
_SPREAD = 0.2
_CARELESS = 0.1
"""The share of all these that a careless interview takes."""


def thinking_ms(person: Person, replay: Replay, move: Move) -> int:
    """The time before a move that has not yet been applied."""
    number = move.get("step", replay.current)
    seconds: float = _TAP_SECONDS
    if not replay.step_ms[number] or move["type"] == "revise":
        seconds += _reading_seconds(replay, number)
    if person.careless:
        seconds *= _CARELESS
    return round(1000 * seconds * person.random.lognormvariate(0, _SPREAD))


def _reading_seconds(replay: Replay, number: int) -> float:
    steps = replay.plan.steps
    match steps[number]:
        case SearchStep(example=True):
            return _EXAMPLE_SECONDS / sum(isinstance(x, SearchStep) and x.example for x in steps)
        case SearchStep() | CardsStep():
            return _TASK_SECONDS
        case PageStep(text=text):
            return _SECONDS_A_WORD * len(text.split())
    return 0
