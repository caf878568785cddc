"""What the kinds share that put questions, one to a screen."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar

from elicitation.procedures.contract import Move, Preferences, Progress, Section, Step
from elicitation.procedures.events import Event
from elicitation.procedures.question import Answer, Question
from elicitation.procedures.step_state import StepState
from elicitation.systems.system import System


class QuestionSection(Section):
    """Its questions get lasting keys, forms in the designer, and columns in the export."""

    if TYPE_CHECKING:
        questions: tuple[Question, ...]

    starts_with: ClassVar[Mapping[str, object]] = {"questions": []}


class QuestionStep(Step):
    kind: str
    question: Question

    def apply(self, event: Event, progress: Progress) -> StepState:
        if event.type != "answer" or isinstance(event.answer, bool):
            raise self.misfit(event)
        self.question.check(event.answer)
        return StepState(done=True, answer=event.answer)

    def simulate(self, person: Preferences, progress: Progress) -> Iterator[Move]:
        yield {"type": "answer", "answer": self.answer_of(person)}

    def answer_of(self, person: Preferences) -> Answer:
        random, question = person.random, self.question
        if question.may_decline and random.random() < 0.05:
            return None
        if question.type == "text":
            return "A simulated answer."
        if question.has_options:
            return random.choice(list(question.choices))
        low, high = question.minimum, question.maximum
        low = min(0, (high or 0) - 1) if low is None else low
        high = low + 100 if high is None else high
        return min(high, max(low, round(random.triangular(low, high, low + (high - low) / 4))))

    def short_subject(self, system: System) -> str:
        return self.question.name

    def describe(self, event: Event, progress: Progress, system: System) -> tuple[str, str]:
        if event.type not in ("answer", "enter"):
            raise self.misfit(event)
        source = " (from paper)" if event.type == "enter" else ""
        return f"{self.question.text}{source}", self.question.wording_of(event.answer)

    def on_screen(self, event: Event, progress: Progress) -> dict[str, object]:
        return {"question": self.question.name}
