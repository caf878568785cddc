"""Background questions."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from elicitation.procedures.asking import QuestionSection, QuestionStep
from elicitation.procedures.contract import About, Dealing, Family, Procedure, Setting, Step
from elicitation.procedures.question import Question
from elicitation.procedures.tasks import Paced
from elicitation.words import counted


class BackgroundStep(QuestionStep):
    kind: Literal["question"] = "question"


class Questions(QuestionSection, Paced):
    kind: Literal["questions"]
    questions: tuple[Question, ...] = Field(min_length=1, max_length=100)

    about = About("Questions", Family.PAGES, "Background: choices, numbers, ratings and text.")

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        return (BackgroundStep(**self.origin, question=x.for_plan()) for x in self.questions)

    def describe(self, setting: Setting) -> str:
        return f"They answered {counted(len(self.questions), 'background question')}."


PROCEDURE = Procedure((Questions,), (BackgroundStep,))
