"""How a simulated person does each kind of step.

They weigh the two options as a person would, and never look at where a table leads, so recovering
their truth also tests the tables.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from designer.simulation.person import Person
from designer.simulation.screening import eligible_answer
from elicitation.procedures.question import Answer, Question
from elicitation.procedures.table import Half, SearchTable
from elicitation.protocols.plan import (
    CardsStep,
    ComprehensionStep,
    QuestionStep,
    ReviewStep,
    ScreeningStep,
    SearchStep,
)
from elicitation.protocols.replay import Replay

Move = dict[str, Any]
"""An event's type and details."""

_DEMONSTRATED = -0.5
"""An example is taken below dead, so that the lead time is shown."""


def moves(person: Person, replay: Replay) -> Iterator[Move]:
    """Do the current step. The caller applies each move to the replay before taking the next."""
    step = replay.plan.steps[replay.current]
    match step:
        case SearchStep():
            yield from _search(person, replay, step)
        case CardsStep():
            for card, position in _positions(person, step).items():
                yield {"type": "place", "card": card, "position": position}
            yield {"type": "confirm"}
        case ReviewStep():
            reviewed = replay.plan.steps[person.random.choice(step.of)]
            if isinstance(reviewed, SearchStep) and person.random.random() < 0.1:
                yield {"type": "flag", "card": reviewed.state, "answer": True}
            yield {"type": "confirm"}
        case ComprehensionStep() if person.random.random() < 0.95:
            yield {"type": "answer", "answer": step.question.correct}
        case ScreeningStep() if step.question.name in person.screening:
            yield {"type": "answer", "answer": person.screening[step.question.name]}
        case ScreeningStep():
            yield {"type": "answer", "answer": eligible_answer(step.question, person.random)}
        case QuestionStep() | ComprehensionStep():
            yield {"type": "answer", "answer": _answer(person, step.question)}
        case _ if step.kind == "consent":
            yield {"type": "answer", "answer": True}
        case _:
            yield {"type": "confirm"}


def _positions(person: Person, step: CardsStep) -> dict[str, float]:
    if step.kind == "ranking":
        return {card: round(person.utility(card) * 50) for card in step.cards}
    disvalues = {
        card: person.level_disvalue(step.attribute, int(card))
        if step.attribute
        else person.state_disvalue(card)
        for card in step.cards
    }
    best, worst = min(0, *disvalues.values()), max(disvalues.values())
    return {card: round(100 * (worst - d) / (worst - best)) for card, d in disvalues.items()}


def _search(person: Person, replay: Replay, step: SearchStep) -> Iterator[Move]:
    number, table = replay.current, replay.tables[step.table]
    utility = _utility(person, step)
    if step.example and step.form == "composite" and not person.careless:
        utility = _DEMONSTRATED
    amounts = sorted({node.amount for node in table.nodes})
    finest = min(above - below for below, above in pairwise(amounts))
    # The composite search ends only at "about the same", so some offer must be near enough.
    near = finest * (0.501 if step.search == "composite" else 0.25)
    while not replay.work[number].done:
        offer = replay.offer(number)
        node = table.nodes[offer]
        margin = node.amount - _fair_amount(utility, step, node.half, table)
        choice = "same" if abs(margin) <= near else "accept" if margin > 0 else "refuse"
        yield {"type": "choose", "offer": offer, "choice": choice}


def _utility(person: Person, step: SearchStep) -> float:
    """On the step's own scale, whose ends are the best and worst outcomes of its gamble."""
    if step.lifetime:
        return float((step.years / step.lifetime) ** (0.8 * person.severity))
    utility = person.utility(step.state)
    if step.anchor is None:
        return utility
    anchor = min(0.99, max(0, person.utility(step.anchor)))
    return (utility - anchor) / (1 - anchor)


def _fair_amount(utility: float, step: SearchStep, half: Half, table: SearchTable) -> float:
    """The chance or the years at which the two options are worth the same."""
    whole = step.years if step.kind in ("trade-off", "hye") else 100
    if half == "better":
        return utility * whole
    if step.form == "composite":
        return (1 + utility) * whole
    if step.form == "torrance":
        largest = max(node.amount for node in table.nodes if node.half == "worse")
        return -utility * whole / ((whole - largest) / largest - utility)
    return -utility * whole


def _answer(person: Person, question: Question) -> Answer:
    random = person.random
    if question.may_decline and random.random() < 0.05:
        return None
    if question.type == "text":
        return "A simulated answer."
    if question.type != "number":
        return random.choice(list(question.choices))
    low, high = question.minimum, question.maximum
    low = min(0, (high or 0) - 1) if low is None else low
    high = low + 100 if high is None else high
    return min(high, max(low, round(random.triangular(low, high, low + (high - low) / 4))))
