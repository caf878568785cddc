"""The quality figures of one complete interview."""

from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

from elicitation.procedures.table import Outcome, Table
from elicitation.protocols.events import Event
from elicitation.protocols.plan import ComprehensionStep, SearchStep
from elicitation.protocols.replay import Replay
from elicitation.systems.profiles import is_profile
from elicitation.systems.system import System, dominates

# The composite trade-off's quality control (PMC7080328), whose 5 minutes are for ten tasks.
EXAMPLE_MS = 180_000
TASK_MS = 30_000
PITS_GAP = 0.5

FLAGS = {
    "short-example": "Example under 3 minutes",
    "no-lead-time": "Lead time not shown in the example",
    "rushed": "Tasks under 30 seconds each",
    "pits-high": "Pits 0.5 or more above the lowest value",
}

_TIE = 1e-9


class Measures(NamedTuple):
    """Stored as JSON by name, so a new field needs a default. A task is a gamble or a trade-off
    that is neither practice nor a retest."""

    elapsed_ms: int
    values: list[float]
    task_ms: int
    choices: int
    non_trader: bool
    reversals: int
    pairs: int
    saw_worse_form: bool
    checks: int
    checks_failed: int
    flags: list[str] | None
    """None where the interview has no composite trade-off to flag."""


class _Task(NamedTuple):
    number: int
    step: SearchStep
    outcome: Outcome


def measure(replay: Replay, log: Iterable[Event], system: System) -> Measures:
    steps = replay.plan.steps
    searches = {n: step for n, step in enumerate(steps) if isinstance(step, SearchStep)}
    tasks = [
        _Task(n, step, outcome)
        for n, step in searches.items()
        if step.occasion == "first"
        and step.kind in ("gamble", "trade-off")
        and (outcome := replay.outcome(n))
    ]
    went_worse = {
        event.step
        for event in log
        if event.offer is not None
        and replay.tables[searches[event.step].table].nodes[event.offer].half == "worse"
    }
    ordered = [
        worse.outcome.value > better.outcome.value + _TIE
        for better, worse in permutations(tasks, 2)
        if _dominates(better.step, worse.step, system)
    ]
    failed = [
        work.answer != step.question.correct
        for step, work in zip(steps, replay.work, strict=True)
        if isinstance(step, ComprehensionStep)
    ]
    traded = any(_traded(task.outcome, replay.tables[task.step.table]) for task in tasks)
    examples = {n for n, step in searches.items() if step.example and step.form == "composite"}
    return Measures(
        elapsed_ms=replay.step_ms.total(),
        values=[task.outcome.value for task in tasks],
        task_ms=sum(replay.step_ms[task.number] for task in tasks),
        choices=sum(replay.work[task.number].choices for task in tasks),
        non_trader=bool(tasks) and not traded,
        reversals=sum(ordered),
        pairs=len(ordered),
        saw_worse_form=bool(went_worse),
        checks=len(failed),
        checks_failed=sum(failed),
        flags=_flags(replay, tasks, examples, went_worse, system),
    )


def _dominates(better: SearchStep, worse: SearchStep, system: System) -> bool:
    alike = (better.kind, better.years) == (worse.kind, worse.years)
    if not alike or better.state == worse.state or is_profile(better.state + worse.state):
        return False
    return dominates(system.parse(better.state), system.parse(worse.state))


def _traded(outcome: Outcome, table: Table) -> bool:
    """Whether they would run the smallest risk, or give up the least time, that was on offer."""
    offers = sorted({node.amount for node in table.nodes if node.half == "better"})
    return bool(outcome.form) or outcome.value <= 0 or outcome.amount <= offers[-2]


def _flags(
    replay: Replay, tasks: list[_Task], examples: set[int], went_worse: set[int], system: System
) -> list[str] | None:
    tasks = [task for task in tasks if task.step.form == "composite"]
    if not tasks:
        return None
    lowest = min(task.outcome.value for task in tasks)
    pits = [task.outcome.value for task in tasks if task.step.state == system.code(system.pits)]
    raised = {
        "short-example": examples and sum(replay.step_ms[n] for n in examples) < EXAMPLE_MS,
        "no-lead-time": examples and not examples & went_worse,
        "rushed": sum(replay.step_ms[task.number] for task in tasks) < TASK_MS * len(tasks),
        "pits-high": any(value - lowest >= PITS_GAP - _TIE for value in pits),
    }
    return [flag for flag in FLAGS if raised[flag]]
