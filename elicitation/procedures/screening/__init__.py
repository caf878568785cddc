"""Screening: everyone answers every question, and only then is admitted or turned away."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from elicitation.errors import InputError
from elicitation.procedures.asking import QuestionSection, QuestionStep
from elicitation.procedures.contract import (
    About,
    Dealing,
    Family,
    Preferences,
    Procedure,
    Setting,
    Step,
)
from elicitation.procedures.pages import AdmissionStep, Page
from elicitation.procedures.question import Answer
from elicitation.procedures.screening.question import ScreeningQuestion
from elicitation.words import counted


class ScreeningStep(QuestionStep):
    kind: Literal["screening"] = "screening"
    question: ScreeningQuestion

    def answer_of(self, person: Preferences) -> Answer:
        if self.question.name in person.screening:
            return person.screening[self.question.name]
        return person.random.choice(self.question.eligible_answers())


class Screening(QuestionSection):
    kind: Literal["screening"]
    questions: tuple[ScreeningQuestion, ...] = Field(min_length=1, max_length=20)

    about = About("Screening", Family.PAGES, "Decides who is eligible, and their quota cells.")

    def check(self, setting: Setting) -> None:
        if not all(isinstance(each, Page) for each in setting.earlier.values()):
            raise InputError("Only consent and instructions can come before screening.")

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        for question in self.questions:
            yield ScreeningStep(**self.origin, question=question.for_plan())
        yield AdmissionStep(section=self.id)

    def describe(self, setting: Setting) -> str:
        return f"They answered {counted(len(self.questions), 'screening question')}."


PROCEDURE = Procedure((Screening,), (ScreeningStep,))
