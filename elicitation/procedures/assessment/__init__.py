"""The interviewer's own questions, after the respondent has finished."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from elicitation.procedures.asking import QuestionSection, QuestionStep
from elicitation.procedures.contract import About, Dealing, Family, Procedure, Setting, Step
from elicitation.procedures.question import Question
from elicitation.procedures.tasks import Paced


class AssessmentStep(QuestionStep):
    kind: Literal["assessment"] = "assessment"


class Assessment(QuestionSection, Paced):
    kind: Literal["assessment"]
    questions: tuple[Question, ...] = Field(min_length=1, max_length=100)

    about = About(
        "Interviewer's assessment", Family.CHECKS, "Asked at the end, unseen by the respondent."
    )
    asked = "afterwards"
    is_private = True

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        return (AssessmentStep(**self.origin, question=x.for_plan()) for x in self.questions)

    def describe(self, setting: Setting) -> str:
        return "In guided interviews, the interviewer gave a closing assessment."


PROCEDURE = Procedure((Assessment,), (AssessmentStep,))
