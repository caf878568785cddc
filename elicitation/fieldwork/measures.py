"""The quality figures of one complete interview."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from elicitation.procedures.table import Outcome, Table
from elicitation.protocols.events import Event
from elicitation.protocols.plan import ComprehensionStep, SearchStep
from elicitation.protocols.replay import Replay
from elicitation.systems.profiles import is_profile
from elicitation.systems.system import System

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
    reversals, pairs = _count_reversals(tasks, system)
    failed = [
        work.answer != step.question.correct
        for step, work in zip(steps, replay.work, strict=True)
        # A latecomer to a panel may never have been asked.
        if isinstance(step, ComprehensionStep) and work.done
    ]
    traded = any(_traded(task.outcome, replay.tables[task.step.table]) for task in tasks)
    examples = {n for n, step in searches.items() if step.example and step.form == "composite"}
    return Measures(
        elapsed_ms=replay.step_ms.total(),
        values=[task.outcome.value for task in tasks],
        task_ms=sum(replay.step_ms[task.number] for task in tasks),
        choices=sum(replay.work[task.number].choices for task in tasks),
        non_trader=bool(tasks) and not traded,
        reversals=reversals,
        pairs=pairs,
        saw_worse_form=bool(went_worse),
        checks=len(failed),
        checks_failed=sum(failed),
        flags=_flags(replay, tasks, examples, went_worse, system),
    )


def _count_reversals(tasks: list[_Task], system: System) -> tuple[int, int]:
    """The pairs in which a dominated state has the higher value, and all dominated pairs.

    This runs in the request that ends an interview, which may have thousands of tasks. So a set of
    tasks is the bits of an integer, in order of value, and no pair is visited.
    """
    whole = [task for task in tasks if not is_profile(task.step.state)]
    whole.sort(key=lambda task: task.outcome.value)
    values = [task.outcome.value for task in whole]
    described = [((x.step.kind, x.step.years), system.parse(x.step.state)) for x in whole]
    alike: defaultdict[object, int] = defaultdict(int)
    same: defaultdict[object, int] = defaultdict(int)
    no_better: defaultdict[tuple[int, int], int] = defaultdict(int)
    for place, (asked, state) in enumerate(described):
        alike[asked] |= 1 << place
        same[state] |= 1 << place
        for attribute, own in enumerate(state):
            for level in range(1, own + 1):
                no_better[attribute, level] |= 1 << place
    reversals = pairs = 0
    for value, (asked, state) in zip(values, described, strict=True):
        dominated = alike[asked] & ~same[state]
        for attribute, level in enumerate(state):
            dominated &= no_better[attribute, level]
        pairs += dominated.bit_count()
        reversals += (dominated >> bisect_right(values, value + _TIE)).bit_count()
    return reversals, pairs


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
