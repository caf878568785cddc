"""The quality figures of one complete interview."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from elicitation.procedures.table import Outcome, SearchTable
from elicitation.protocols.events import Event
from elicitation.protocols.plan import CardsStep, ComprehensionStep, SearchStep
from elicitation.protocols.replay import Replay
from elicitation.protocols.step_state import StepState
from elicitation.systems.profiles import is_profile
from elicitation.systems.system import System

# The composite trade-off's quality control (PMC7080328), whose 5 minutes are for ten tasks.
EXAMPLE_MS = 180_000
TASK_MS = 30_000
PITS_GAP = 0.5

# Our own limits for every task. Each is less than it takes to read what is on the screen.
SEARCH_MS = 10_000
CARD_MS = 2_000

FLAGS = {
    "speeding": "Speeding",
    "short-example": "Example under 3 minutes",
    "no-lead-time": "Lead time not shown in the example",
    "rushed": "Composite trade-offs under 30 seconds each",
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
    """None where the interview has nothing that could be flagged."""
    untimed: int = 0
    """Tasks that were typed from paper, and so have no time or choices of their own."""


class _Task(NamedTuple):
    number: int
    step: SearchStep
    outcome: Outcome


def measure(replay: Replay, log: Sequence[Event], system: System) -> Measures:
    steps = replay.plan.steps
    searches = {n: step for n, step in enumerate(steps) if isinstance(step, SearchStep)}
    tasks = [
        _Task(n, step, outcome)
        for n, step in searches.items()
        if step.occasion == "first"
        and step.kind in ("gamble", "trade-off")
        and (outcome := replay.last_outcome(n))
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
    typed = {event.step for event in log if event.type == "enter"}
    timed = [task for task in tasks if task.number not in typed]
    raised = _speeding(replay, typed) | _composite_flags(
        replay, tasks, examples, typed, went_worse, system
    )
    return Measures(
        elapsed_ms=replay.step_ms.total(),
        values=[task.outcome.value for task in tasks],
        task_ms=sum(replay.step_ms[task.number] for task in timed),
        choices=sum(_choices(replay.work[task.number]) for task in timed),
        non_trader=bool(tasks) and not traded,
        reversals=reversals,
        pairs=pairs,
        saw_worse_form=bool(went_worse),
        checks=len(failed),
        checks_failed=sum(failed),
        flags=[flag for flag in FLAGS if raised.get(flag)] if raised else None,
        untimed=len(tasks) - len(timed),
    )


def _choices(work: StepState) -> int:
    """A kept answer, or one whose revision is unfinished, was reached by its first search."""
    first, final = work.given
    return (final.choices if final else 0) or (first.choices if first else 0)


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


def _traded(outcome: Outcome, table: SearchTable) -> bool:
    """Whether they would run the smallest risk, or give up the least time, that was on offer."""
    offers = sorted({node.amount for node in table.nodes if node.half == "better"})
    return bool(outcome.form) or outcome.value <= 0 or outcome.amount <= offers[-2]


def _speeding(replay: Replay, typed: set[int]) -> dict[str, bool]:
    """Each kind of task is judged by itself, so that slow ones of another kind hide nothing."""
    spare_ms: defaultdict[str, int] = defaultdict(int)
    for number, (step, work) in enumerate(zip(replay.plan.steps, replay.work, strict=True)):
        if isinstance(step, CardsStep) and work.done:
            least_ms = CARD_MS * len(step.cards)
        elif isinstance(step, SearchStep) and _choices(work) and replay.last_outcome(number):
            least_ms = SEARCH_MS
        else:
            continue
        if step.occasion == "first" and number not in typed:
            spare_ms[step.kind] += replay.step_ms[number] - least_ms
    return {"speeding": min(spare_ms.values()) < 0} if spare_ms else {}


def _composite_flags(
    replay: Replay,
    tasks: list[_Task],
    examples: set[int],
    typed: set[int],
    went_worse: set[int],
    system: System,
) -> dict[str, bool]:
    tasks = [task for task in tasks if task.step.form == "composite"]
    if not tasks:
        return {}
    lowest = min(task.outcome.value for task in tasks)
    pits = [task.outcome.value for task in tasks if task.step.state == system.code(system.pits)]
    times = [replay.step_ms[task.number] for task in tasks if task.number not in typed]
    # Nothing records how an example went for someone who answered on paper.
    watched = bool(examples and times and not examples & typed)
    return {
        "short-example": watched and sum(replay.step_ms[n] for n in examples) < EXAMPLE_MS,
        "no-lead-time": watched and not examples & went_worse,
        "rushed": sum(times) < TASK_MS * len(times),
        "pits-high": any(value - lowest >= PITS_GAP - _TIE for value in pits),
    }
