"""Background questions, and what counts as an answer to each kind."""

from typing import Literal, Self

from pydantic import Field, model_validator

from elicitation.errors import InputError
from elicitation.frozen import Frozen

MAX_ANSWER_LENGTH = 2000

Answer = int | float | str | None
"""An option's number from 1, a number, some text, or None for "prefer not to say"."""


class Question(Frozen):
    name: str = Field(pattern=r"^[a-z][a-z0-9_]{0,31}$")
    """Heads the question's column in an export."""
    type: Literal["choice", "number", "text", "rating"]
    text: str = Field(min_length=1)
    options: tuple[str, ...] = Field(default=(), max_length=30)
    minimum: float | None = None
    maximum: float | None = None
    may_decline: bool = True

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        if self.type == "choice" and len(self.options) < 2:
            raise ValueError("A choice needs at least two options.")
        if self.type == "rating" and len(self.options) != 5:
            raise ValueError("A rating needs five options, lowest first.")
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise ValueError("The minimum is above the maximum.")
        return self

    def check(self, answer: Answer) -> None:
        if answer is None:
            if not self.may_decline:
                raise InputError("This question needs an answer.")
        elif self.type == "text":
            if not isinstance(answer, str):
                raise InputError("This question takes text.")
        elif self.type == "number":
            if isinstance(answer, str):
                raise InputError("This question takes a number.")
            if self.minimum is not None and answer < self.minimum:
                raise InputError(f"The answer must be at least {self.minimum:g}.")
            if self.maximum is not None and answer > self.maximum:
                raise InputError(f"The answer must be at most {self.maximum:g}.")
        elif answer not in range(1, len(self.options) + 1):
            raise InputError(f"The answer must be an option's number, 1 to {len(self.options)}.")

    def wording_of(self, answer: Answer) -> str:
        if answer is None:
            return "Prefer not to say"
        if isinstance(answer, str):
            return answer
        return f"{answer:g}" if self.type == "number" else self.options[int(answer) - 1]
