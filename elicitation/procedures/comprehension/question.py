"""Questions that check whether someone working alone has understood the instructions."""

from collections.abc import Mapping
from typing import Literal, Self

from pydantic import Field, model_validator

from elicitation.procedures.question import Question


class ComprehensionQuestion(Question):
    """A wrong answer is explained and recorded. It turns nobody away."""

    type: Literal["choice"] = "choice"
    correct: int = Field(ge=1)
    """The right option's code."""
    explanation: str = Field(min_length=1)
    may_decline: bool = False

    @model_validator(mode="after")
    def _has_that_option(self) -> Self:
        if self.correct not in self.choices:
            raise ValueError(f"There is no option {self.correct} to be the correct one.")
        return self

    def recoded(self, key: str, codes: Mapping[int, int]) -> Self:
        return super().recoded(key, codes).model_copy(update={"correct": codes[self.correct]})
