"""The rules for the events that only a panel has."""

from collections.abc import Mapping, Sequence

from elicitation.errors import InputError
from elicitation.procedures.asking import QuestionStep
from elicitation.procedures.contract import Step
from elicitation.procedures.events import Event
from elicitation.procedures.searching import SearchStep
from elicitation.procedures.step_state import SearchResult, StepState
from elicitation.procedures.table import Outcome, SearchTable
from elicitation.protocols.plan import Plan

PAPER_EVENTS = ("enter", "clear")
EVENTS = ("go", "stand", "revise", *PAPER_EVENTS)

_THEIR_OWN = "This was answered on the person's own device, and that answer stands."


def is_discussed(step: Step) -> bool:
    return isinstance(step, SearchStep) and step.discussed


def check_moment(plan: Plan, work: Sequence[StepState], event: Event) -> None:
    if not any(step.group for step in plan.steps):
        raise InputError(f"A '{event.type}' event needs a protocol with group sections.")
    if event.step >= len(work):
        raise InputError(f"There is no step {event.step}.")
    if not all(each.done for each in work[: plan.entry]):
        raise InputError("Consent and screening come first.")


def reconsidered(step: Step, work: StepState, event: Event) -> StepState:
    """The work after `stand` or `revise`."""
    if not is_discussed(step) or work.outcome is None or work.first:
        raise InputError(f"Step {event.step} has no first answer that waits for a decision.")
    first = SearchResult(work.outcome, work.choices, work.on_paper)
    if event.type == "revise":
        return StepState(first=first)
    return StepState(done=True, outcome=work.outcome, first=first)


def entered(
    step: Step, work: StepState, tables: Mapping[str, SearchTable], event: Event
) -> StepState:
    """The work after `enter`. It can correct an earlier entry, but not a person's own answer."""
    if isinstance(step, QuestionStep) and event.offer is None and event.is_merged:
        if work.done:
            raise InputError("This question has an answer already.")
        step.question.check(event.answer)
        return StepState(done=True, answer=event.answer, on_paper=True)
    if not isinstance(step, SearchStep):
        raise InputError(f"A {step.kind} step cannot be entered from paper.")
    nodes, offer = tables[step.table].nodes, event.offer
    outcome = None
    if offer is not None and offer < len(nodes) and event.choice:
        outcome = nodes[offer].next[event.choice]
    if not isinstance(outcome, Outcome) or not isinstance(event.answer, bool):
        raise InputError("An entry needs a choice that ends the search, and true or false.")
    first, final = work.given
    if event.answer and not (step.discussed and first):
        raise InputError("An answer after the discussion needs a first answer to a group's task.")
    replaced = final if event.answer else first
    if replaced and not replaced.on_paper:
        raise InputError(_THEIR_OWN)
    if work.first and not event.answer:
        return work._replace(first=SearchResult(outcome, 0, on_paper=True))
    return StepState(
        done=True, outcome=outcome, on_paper=True, first=first if event.answer else None
    )


def cleared(step: Step, work: StepState, event: Event) -> StepState:
    """The work after `clear`: as it was before the entry."""
    if not event.is_merged:
        raise InputError("Only the server clears an entry from paper.")
    # Not by `on_paper`: older logs hold a question from paper as an ordinary answer.
    if isinstance(step, QuestionStep) and work.done and not event.answer:
        return StepState()
    first, final = work.given
    entry = final if event.answer else first
    if first is None or entry is None:
        raise InputError(f"Step {event.step} has no such entry to clear.")
    if not entry.on_paper:
        raise InputError(_THEIR_OWN)
    if event.answer:
        return StepState(
            True, choices=first.choices, outcome=first.outcome, on_paper=first.on_paper
        )
    if final:
        raise InputError("An answer after the discussion needs a first answer.")
    return StepState()
