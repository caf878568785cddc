"""Opening an interview at any screen, by having a simulated person answer what comes before."""

from collections.abc import Mapping
from random import Random
from typing import Any

from designer.rehearsing.playing import mild_truth
from designer.simulation.logs import batches
from designer.simulation.person import Person
from elicitation.procedures.contract import Step
from elicitation.procedures.table import SearchTable
from elicitation.protocols.plan import Plan
from elicitation.protocols.replay import Replay
from elicitation.systems.system import System

_REFUSALS = {"ineligible": "Turned away: not eligible", "over-quota": "Turned away: quota full"}


def admission_at(screen: int, plan: Plan) -> str:
    """The screens past the end are those of someone who is turned away."""
    return dict(enumerate(_REFUSALS, len(plan.steps) + 1)).get(screen, "admitted")


def opened_at(
    step: int, plan: Plan, tables: Mapping[str, SearchTable], system: System
) -> list[dict[str, Any]]:
    """The events that lead to a step."""
    replay, events = Replay(plan, tables), []
    steps = batches(Person(system, mild_truth(system), Random(1)), replay)
    while replay.current < step and (batch := next(steps, None)):
        events += batch
    return events


def screen_names(plan: Plan, system: System) -> list[str]:
    """One for each step, one for the end, and one for each way to be turned away."""
    screened = any(step.kind == "screening" for step in plan.steps)
    refusals = _REFUSALS.values() if screened else ()
    return [*(_name(step, system) for step in plan.steps), "The end", *refusals]


def _name(step: Step, system: System) -> str:
    occasion = getattr(step, "occasion", "first")
    parts = (step.short_name or step.kind.capitalize(), step.short_subject(system))
    name = ": ".join(filter(None, parts))
    return name if occasion == "first" else f"{name} ({occasion})"
