"""Pages of text: consent, instructions, and the two that the core adds to a plan."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from elicitation.procedures.contract import (
    About,
    Dealing,
    Family,
    Label,
    Move,
    Preferences,
    Procedure,
    Progress,
    Setting,
    Step,
)
from elicitation.procedures.events import Event
from elicitation.procedures.step_state import StepState
from elicitation.procedures.tasks import Paced
from elicitation.systems.system import System

Figure = Literal["thermometer", "ranking", "gamble", "trade-off", "lead-time"]

_SECONDS_A_WORD = 0.3


class PageStep(Step):
    kind: str
    title: str = ""
    text: str = ""
    figure: Figure | None = None

    holds_no_answer = True

    def apply(self, event: Event, progress: Progress) -> StepState:
        if event.type != "confirm":
            raise self.misfit(event)
        return StepState(done=True)

    def simulate(self, person: Preferences, progress: Progress) -> Iterator[Move]:
        yield {"type": "confirm"}

    def short_subject(self, system: System) -> str:
        return self.title

    def reading_seconds(self, progress: Progress) -> float:
        return _SECONDS_A_WORD * len(self.text.split())


class InstructionsStep(PageStep):
    kind: Literal["instructions"] = "instructions"


class AdmissionStep(PageStep):
    """Ends screening. It has no text."""

    kind: Literal["admission"] = "admission"

    is_final = True


class ClosingStep(PageStep):
    """The last chance to undo. It has no text."""

    kind: Literal["closing"] = "closing"

    name = "Finish"
    short_name = "Last chance to undo"


class ConsentStep(PageStep):
    kind: Literal["consent"] = "consent"

    holds_no_answer = False

    def apply(self, event: Event, progress: Progress) -> StepState:
        if event.type != "answer" or not isinstance(event.answer, bool):
            raise self.misfit(event)
        return StepState(done=True, answer=event.answer)

    def simulate(self, person: Preferences, progress: Progress) -> Iterator[Move]:
        yield {"type": "answer", "answer": True}

    def describe(self, event: Event, progress: Progress, system: System) -> tuple[str, str]:
        if event.type != "answer":
            raise self.misfit(event)
        return "Take part?", "Yes" if event.answer else "No"


class Page(Paced):
    kind: str
    title: str = Field(min_length=1)
    text: str = Field(min_length=1)
    """Plain text. A blank line starts a paragraph."""
    figure: Figure | None = None

    labels = {
        "title": Label("Heading"),
        "text": Label("Text", "A blank line starts a paragraph.", rows=9),
        "figure": Label("Picture", choices={"lead-time": "Trade-off with lead time"}),
    }

    @property
    def origin(self) -> dict[str, Any]:
        return super().origin | {"title": self.title, "text": self.text, "figure": self.figure}


class Consent(Page):
    kind: Literal["consent"]

    about = About("Consent", Family.PAGES, "Declining ends the interview.")
    is_private = True

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        yield ConsentStep(**self.origin)

    def describe(self, setting: Setting) -> str:
        return "Respondents were asked for their consent."


class Instructions(Page):
    kind: Literal["instructions"]

    about = About("Instructions", Family.PAGES, "A page of text, with a picture if you wish.")

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        yield InstructionsStep(**self.origin)

    def describe(self, setting: Setting) -> str:
        return ""


PROCEDURE = Procedure(
    (Consent, Instructions),
    (ConsentStep, InstructionsStep, AdmissionStep, ClosingStep),
    Path(__file__).parent,
)
