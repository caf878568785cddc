"""A check that someone who works alone has understood the instructions."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from elicitation.procedures.asking import QuestionSection, QuestionStep
from elicitation.procedures.comprehension.question import ComprehensionQuestion
from elicitation.procedures.contract import (
    About,
    Dealing,
    Family,
    Preferences,
    Procedure,
    Setting,
    Step,
)
from elicitation.procedures.question import Answer
from elicitation.procedures.step_state import StepState
from elicitation.words import counted


class ComprehensionStep(QuestionStep):
    kind: Literal["comprehension"] = "comprehension"
    question: ComprehensionQuestion

    # The right answer has been shown.
    is_final = True

    def answer_of(self, person: Preferences) -> Answer:
        return self.question.correct if person.random.random() < 0.95 else super().answer_of(person)

    def is_right(self, state: StepState) -> bool | None:
        return state.answer == self.question.correct if state.done else None


class Comprehension(QuestionSection):
    kind: Literal["comprehension"]
    questions: tuple[ComprehensionQuestion, ...] = Field(min_length=1, max_length=10)

    about = About(
        "Comprehension check", Family.CHECKS, "Right-or-wrong questions for those who work alone."
    )
    asked = "alone"

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        return (ComprehensionStep(**self.origin, question=x.for_plan()) for x in self.questions)

    def describe(self, setting: Setting) -> str:
        asked = counted(len(self.questions), "question")
        return f"Those working alone answered {asked} on their understanding of the task."


PROCEDURE = Procedure((Comprehension,), (ComprehensionStep,))
