"""The composite trade-off's quality control (PMC7080328), whose 5 minutes are for ten tasks."""

from collections.abc import Sequence

from elicitation.procedures.contract import Progress
from elicitation.procedures.events import Event
from elicitation.procedures.searching import steps_that_went_worse
from elicitation.procedures.trade_off.step import TradeOffStep
from elicitation.systems.system import System

EXAMPLE_MS = 180_000
TASK_MS = 30_000
PITS_GAP = 0.5

FLAGS = {
    "short-example": "Example under 3 minutes",
    "no-lead-time": "Lead time not shown in the example",
    "rushed": "Composite trade-offs under 30 seconds each",
    "pits-high": "Pits 0.5 or more above the lowest value",
}

_TIE = 1e-9


def warning_signs(progress: Progress, log: Sequence[Event], system: System) -> dict[str, bool]:
    steps = {
        number: step
        for number, step in enumerate(progress.steps)
        if isinstance(step, TradeOffStep) and step.form == "composite"
    }
    values = {
        number: outcome.value
        for number, step in steps.items()
        if step.occasion == "first" and (outcome := step.last_outcome(number, progress))
    }
    if not values:
        return {}
    examples = {number for number, step in steps.items() if step.example}
    typed = {event.step for event in log if event.type == "enter"}
    pits = [value for n, value in values.items() if steps[n].state == system.code(system.pits)]
    times = [progress.step_ms[number] for number in values if number not in typed]
    # Nothing records how an example went for someone who answered on paper.
    watched = bool(examples and times and not examples & typed)
    return {
        "short-example": watched and sum(progress.step_ms[n] for n in examples) < EXAMPLE_MS,
        "no-lead-time": watched and not examples & steps_that_went_worse(progress, log),
        "rushed": sum(times) < TASK_MS * len(times),
        "pits-high": any(value - min(values.values()) >= PITS_GAP - _TIE for value in pits),
    }
