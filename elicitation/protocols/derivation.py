"""The valuations that a replayed interview amounts to."""

from collections.abc import Iterator
from typing import NamedTuple

from elicitation.procedures.gamble import chained_utility
from elicitation.procedures.ranking import places
from elicitation.protocols.plan import CardsStep, ReviewStep, SearchStep
from elicitation.protocols.replay import Replay
from elicitation.protocols.step_state import SearchResult

MISPLACED = "misplaced"
ON_PAPER = "paper"
BEFORE_DISCUSSION = "before-discussion"

_METHODS = {"thermometer": "vas", "ranking": "rank", "gamble": "sg", "trade-off": "tto"}


class Derived(NamedTuple):
    step: int
    method: str
    occasion: str
    duration: float
    value: float
    state: str = ""
    attribute: int = 0
    level: int = 0
    amount: float | None = None
    form: str = ""
    raw_value: float | None = None
    censored: bool = False
    flags: tuple[str, ...] = ()
    search: str = ""
    choices: int = 0
    card_order: int = 0
    """A card's place among those handed out, from 1."""


def derive(replay: Replay) -> dict[int, tuple[Derived, ...]]:
    """The valuations of each finished task, by step."""
    steps = replay.plan.steps
    misplaced = {
        (number, state)
        for step, work in zip(steps, replay.work, strict=True)
        if isinstance(step, ReviewStep) and work.done
        for number in step.of
        for state in work.flagged
    }
    found = {}
    for number, step in enumerate(steps):
        if isinstance(step, CardsStep) and replay.work[number].done:
            found[number] = tuple(_from_cards(replay, number, step))
        elif isinstance(step, SearchStep) and (rows := _from_search(replay, number, step)):
            if (number, step.state) in misplaced:
                rows = [row._replace(flags=(*row.flags, MISPLACED)) for row in rows]
            found[number] = tuple(rows)
    return found


def _task(number: int, step: CardsStep | SearchStep) -> tuple[int, str, str, float]:
    """The fields that a task's valuations begin with."""
    return number, _METHODS.get(step.kind, step.kind), step.occasion, step.years


def _from_cards(replay: Replay, number: int, step: CardsStep) -> Iterator[Derived]:
    placed = replay.work[number].placed
    values = places(placed) if step.kind == "ranking" else placed
    task = _task(number, step)
    if step.top:
        yield Derived(*task, 100, state=step.top)
    for order, card in enumerate(step.cards, 1):
        value = values[card]
        if step.attribute:
            yield Derived(*task, value, attribute=step.attribute, level=int(card), card_order=order)
        else:
            yield Derived(*task, value, state=card, card_order=order)


def _from_search(replay: Replay, number: int, step: SearchStep) -> list[Derived]:
    """The one answer, or the answers before and after a discussion, in that order."""
    work = replay.work[number]
    given = [work.first] if work.first else []
    if outcome := replay.outcome(number):
        given.append(SearchResult(outcome, work.choices, work.on_paper))
    rows = [row for each in given if (row := _row(replay, number, step, each))]
    return rows if len(rows) < 2 else around_discussion(*rows)


def around_discussion(first: Derived, final: Derived) -> list[Derived]:
    """One task's two answers, each with the occasion under which it is stored."""
    if first.occasion == "first":
        return [first, final._replace(occasion="revised")]
    # Sittings are compared by their final answers, so a retest's first one must not count as well.
    return [first._replace(occasion="practice", flags=(*first.flags, BEFORE_DISCUSSION)), final]


def _row(replay: Replay, number: int, step: SearchStep, given: SearchResult) -> Derived | None:
    outcome = given.outcome
    value = outcome.value
    if step.anchor_step is not None:
        anchor = replay.outcome(step.anchor_step)
        if anchor is None:
            return None
        value = chained_utility(value, anchor.value)
    return Derived(
        *_task(number, step),
        value,
        state=step.state,
        amount=outcome.amount,
        form=outcome.form,
        raw_value=outcome.raw_value,
        censored=outcome.censored,
        flags=(*outcome.flags, ON_PAPER) if given.on_paper else outcome.flags,
        search=step.search,
        choices=given.choices,
    )
