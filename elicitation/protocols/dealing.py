"""Dealing one person's plan from a protocol."""

from collections import Counter
from collections.abc import Mapping
from random import Random

from elicitation.procedures.contract import Dealing, Section
from elicitation.procedures.pages import ClosingStep
from elicitation.procedures.searching import SearchStep
from elicitation.procedures.states import Dealer
from elicitation.protocols.plan import Plan
from elicitation.protocols.protocol import Protocol


def deal(
    protocol: Protocol, *, seed: int, guided: bool, tally: Mapping[str, int] | None = None
) -> Plan:
    """The same seed and tally give the same plan, and the same tasks in either mode."""
    random = Random(seed)
    dealing = Dealing(protocol.setting, Dealer(random, Counter(tally or {})))

    def add(section: Section) -> None:
        # One at a time, since a step may point at the one before it.
        for step in section.deal(dealing):
            dealing.steps.append(step)

    for section in protocol.sections:
        if section.asked == "always" or (section.asked == "alone" and not guided):
            add(section)
    dealing.steps.append(ClosingStep(section=""))
    for section in protocol.sections:
        if section.asked == "afterwards" and guided:
            add(section)
    return Plan(
        steps=tuple(dealing.steps),
        offer_side=random.choice(("left", "right")),
        dealt=tuple(dealing.dealer.dealt),
    )


def with_second_sitting(plan: Plan) -> Plan:
    """The plan, then its discussed steps again as a retest. Earlier steps keep their numbers."""
    again = [
        step.model_copy(update={"occasion": "retest", "section": f"{step.section}:retest"})
        for step in plan.steps
        if isinstance(step, SearchStep) and step.discussed
    ]
    steps = (*plan.steps, *again, ClosingStep(section=""))
    return plan.model_copy(update={"steps": steps, "recalled_at": len(plan.steps)})
