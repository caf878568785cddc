"""Showing the order that an earlier section implies, so that misplaced states can be flagged."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal

from elicitation.errors import InputError
from elicitation.procedures.contract import (
    Ability,
    About,
    Dealing,
    Family,
    Label,
    Move,
    Preferences,
    Procedure,
    Progress,
    Section,
    Setting,
    Step,
)
from elicitation.procedures.events import Event
from elicitation.procedures.searching import SearchStep
from elicitation.procedures.step_state import StepState
from elicitation.systems.system import System

MISPLACED = "misplaced"


class ReviewStep(Step):
    kind: Literal["review"] = "review"
    of: tuple[int, ...]

    def apply(self, event: Event, progress: Progress) -> StepState:
        state = progress.work[event.step]
        if event.type == "confirm":
            return state._replace(done=True)
        if event.type != "flag":
            raise self.misfit(event)
        reviewed = (progress.steps[number] for number in self.of)
        cards = {step.state for step in reviewed if isinstance(step, SearchStep)}
        if event.card is None or event.card not in cards or not isinstance(event.answer, bool):
            raise InputError("A flag needs one of the review's states, and true or false.")
        card = {event.card}
        return StepState(flagged=state.flagged | card if event.answer else state.flagged - card)

    def flags_for_others(self, state: StepState) -> Iterable[tuple[int, str, str]]:
        flagged = state.flagged if state.done else ()
        return ((number, card, MISPLACED) for number in self.of for card in flagged)

    def simulate(self, person: Preferences, progress: Progress) -> Iterator[Move]:
        reviewed = progress.steps[person.random.choice(self.of)]
        if isinstance(reviewed, SearchStep) and person.random.random() < 0.1:
            yield {"type": "flag", "card": reviewed.state, "answer": True}
        yield {"type": "confirm"}

    def describe(self, event: Event, progress: Progress, system: System) -> tuple[str, str]:
        if event.type != "flag":
            raise self.misfit(event)
        return event.card or "", "Flagged as misplaced" if event.answer else "Flag removed"


class Review(Section):
    kind: Literal["review"]
    of: str

    about = About(
        "Review", Family.CHECKS, "People see the order of their answers, and flag mistakes."
    )
    labels = {
        "of": Label(
            "Section to review", "An earlier gamble or trade-off.", needs=Ability.CAN_BE_REVIEWED
        )
    }

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        yield ReviewStep(**self.origin, of=dealing.steps_of(self.of))

    def describe(self, setting: Setting) -> str:
        return "They saw the order that their values implied, and could flag misplaced states."


PROCEDURE = Procedure((Review,), (ReviewStep,), Path(__file__).parent)
