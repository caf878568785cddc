"""Screening questions, which decide who is eligible and which quota cells they fall in."""

import math
from collections.abc import Mapping
from typing import Literal, Self

from pydantic import model_validator

from elicitation.procedures.question import Answer, Question

_OPEN_RANGE = 70
"""How far simulated numbers run where a question sets no end."""


class ScreeningQuestion(Question):
    type: Literal["choice", "number"]
    ineligible: tuple[int, ...] = ()
    """The codes of the options that rule someone out."""
    eligible_from: float | None = None
    eligible_to: float | None = None
    may_decline: bool = False

    @model_validator(mode="after")
    def _someone_is_eligible(self) -> Self:
        if self.ineligible and not set(self.ineligible) < set(self.choices):
            raise ValueError("Rule out some of the options by their numbers, but not all.")
        low, high = self.eligible_from, self.eligible_to
        if self.type == "choice" and (low, high) != (None, None):
            raise ValueError("Only a number can have an eligible range.")
        if low is not None and high is not None and low > high:
            raise ValueError("The eligible range ends before it begins.")
        return self

    def recoded(self, key: str, codes: Mapping[int, int]) -> Self:
        ineligible = tuple(codes[code] for code in self.ineligible)
        return super().recoded(key, codes).model_copy(update={"ineligible": ineligible})

    def admits(self, answer: Answer) -> bool:
        """Declining to say rules someone out only where the question has a condition."""
        low, high = self.eligible_from, self.eligible_to
        if answer is None or isinstance(answer, str):
            return not self.ineligible and low is None and high is None
        in_range = (low is None or answer >= low) and (high is None or answer <= high)
        return in_range and answer not in self.ineligible

    def eligible_answers(self) -> list[float]:
        """For simulated people: every option that admits, or up to 1,000 whole numbers."""
        if self.type == "choice":
            return [code for code in self.choices if self.admits(code)]
        floors = [x for x in (self.minimum, self.eligible_from) if x is not None]
        ceilings = [x for x in (self.maximum, self.eligible_to) if x is not None]
        low = max(floors, default=min(0, min(ceilings, default=1) - 1))
        high = min(ceilings, default=low + _OPEN_RANGE)
        whole = range(math.ceil(low), math.floor(high) + 1)
        return [*whole[:: len(whole) // 1000 + 1]] or [low]
