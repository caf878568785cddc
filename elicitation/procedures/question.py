"""Background questions, and what counts as an answer to each kind."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from elicitation.errors import InputError
from elicitation.frozen import Frozen, LastingKey

MAX_ANSWER_LENGTH = 2000
MAX_OPTIONS = 30
MAX_CODE = 99_999

Answer = int | float | str | None
"""An option's code, a number, some text, or None for "prefer not to say"."""


class QuestionOption(Frozen):
    code: int = Field(ge=1, le=MAX_CODE, strict=True)
    """It stays with the option through every rewording and move."""
    text: str


WrittenOption = Annotated[
    Annotated[str, Tag("text")] | Annotated[QuestionOption, Tag("with a code")],
    Discriminator(
        lambda given: "with a code" if isinstance(given, dict | QuestionOption) else "text"
    ),
]
"""A bare text's code is its position, from 1."""


class Question(Frozen):
    name: str = Field(pattern=r"^[a-z][a-z0-9_]{0,31}$")
    """Heads the question's column in an export."""
    key: LastingKey = None
    """Stays with the question when it is renamed. Without one, its name serves."""
    type: Literal["choice", "number", "text", "rating"]
    text: str = Field(min_length=1)
    options: tuple[WrittenOption, ...] = Field(default=(), max_length=MAX_OPTIONS)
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
        if len(self.choices) < len(self.options):
            raise ValueError("Two options have the same code. A bare text's code is its position.")
        return self

    @property
    def choices(self) -> dict[int, str]:
        """Each option's text by its code, in the order shown."""
        return dict(
            (place, option) if isinstance(option, str) else (option.code, option.text)
            for place, option in enumerate(self.options, 1)
        )

    @property
    def has_options(self) -> bool:
        return self.type in ("choice", "rating")

    @property
    def writes_identity(self) -> bool:
        return self.key is not None or any(
            isinstance(each, QuestionOption) for each in self.options
        )

    def recoded(self, key: str, codes: Mapping[int, int]) -> Self:
        """With this key, and with each option's code replaced wherever it is named."""
        options = tuple(
            QuestionOption(code=codes[code], text=text) for code, text in self.choices.items()
        )
        return self.model_copy(update={"key": key, "options": options})

    def for_plan(self) -> Self:
        """Codes are spelt out only where they differ from positions, which any device can read."""
        choices = self.choices
        in_order = list(choices) == list(range(1, len(choices) + 1))
        options = tuple(choices.values()) if in_order else self.options
        return self.model_copy(update={"key": None, "options": options})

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
        elif answer not in self.choices:
            codes = ", ".join(map(str, sorted(self.choices)))
            raise InputError(f"The answer must be an option's number: one of {codes}.")

    def wording_of(self, answer: Answer) -> str:
        if answer is None:
            return "Prefer not to say"
        if isinstance(answer, str):
            return answer
        return f"{answer:g}" if self.type == "number" else self.choices[int(answer)]
