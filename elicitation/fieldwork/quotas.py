"""Quota rules: the cells that screening answers fall in, and how many people each should get."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import Literal, Self

from pydantic import Field, model_validator

from elicitation.frozen import Frozen
from elicitation.procedures.question import Answer
from elicitation.procedures.screening import ScreeningQuestion
from elicitation.protocols.protocol import Protocol
from elicitation.protocols.sections import Screening

MAX_CELLS = 400

Questions = Mapping[str, ScreeningQuestion]


def screening_questions(protocol: Protocol) -> dict[str, ScreeningQuestion]:
    screening = (section for section in protocol.sections if isinstance(section, Screening))
    return {question.name: question for section in screening for question in section.questions}


class Condition(Frozen):
    """Met by one option of a choice, or by a number from `low` and below `below`."""

    question: str
    options: tuple[int, ...] | None = None
    low: float | None = None
    below: float | None = None

    def holds(self, answer: Answer) -> bool:
        if answer is None or isinstance(answer, str):
            return False
        if self.options is not None:
            return answer in self.options
        low, below = self.low, self.below
        return (low is None or answer >= low) and (below is None or answer < below)


class Variable(Frozen):
    """A screening question's answers, in groups."""

    question: str
    options: tuple[str, ...] = ()
    """A choice's options, as worded when the quota was made."""
    ruled_out: tuple[int, ...] = ()
    starts: tuple[int, ...] = ()
    """Where each band of a number begins, after the first."""
    lowest: float | None = None

    @classmethod
    def of(cls, question: ScreeningQuestion, starts: Sequence[int] = ()) -> Self:
        if question.type == "choice":
            return cls(
                question=question.name, options=question.options, ruled_out=question.ineligible
            )
        floors = [x for x in (question.eligible_from, question.minimum) if x is not None]
        lowest = max(floors, default=None)
        above = tuple(x for x in starts if lowest is None or x > lowest)
        return cls(question=question.name, starts=above, lowest=lowest)

    @model_validator(mode="after")
    def _has_groups(self) -> Self:
        if not self.options and not self.starts:
            raise ValueError(f"Say where the bands of {self.question} begin, as in 30, 45, 65.")
        if any(a >= b for a, b in pairwise(self.starts)):
            raise ValueError(f"List the bands of {self.question} from lowest to highest.")
        return self

    @property
    def title(self) -> str:
        return self.question.replace("_", " ")

    @property
    def labels(self) -> list[str]:
        if self.options:
            return [text for n, text in enumerate(self.options, 1) if n not in self.ruled_out]
        first, last = self.starts[0], self.starts[-1]
        return [
            f"Under {first}" if self.lowest is None else _band(self.lowest, first),
            *(_band(low, below) for low, below in pairwise(self.starts)),
            f"{last} and over",
        ]

    def band_of(self, number: float) -> int:
        return bisect_right(self.starts, number)

    def conditions(self, asked: ScreeningQuestion | None) -> list[Condition]:
        """One for each label, in the terms of the version of the protocol that asked."""
        name = self.question
        if asked is None or bool(asked.options) != bool(self.options):
            return [Condition(question=name, options=()) for _ in self.labels]
        if self.options:
            return [Condition(question=name, options=self._numbers(x, asked)) for x in self.labels]
        edges = (None, *self.starts, None)
        return [Condition(question=name, low=low, below=below) for low, below in pairwise(edges)]

    def _numbers(self, label: str, asked: ScreeningQuestion) -> tuple[int, ...]:
        """An option that has moved is known by its words, and one reworded by its place."""
        if label in asked.options:
            return (asked.options.index(label) + 1,)
        place = self.options.index(label)
        same_shape = len(asked.options) == len(self.options)
        return (place + 1,) if same_shape and asked.options[place] not in self.options else ()


def _band(low: float, below: int) -> str:
    return f"{low:.10g}" if low >= below - 1 else f"{low:.10g} to {below - 1}"


class QuotaRule(Frozen):
    """One variable, or several crossed. Cells run with the last variable changing fastest."""

    format: Literal[1] = 1
    variables: tuple[Variable, ...] = Field(min_length=1)
    basis: Literal["shares", "counts"] = "shares"
    amounts: tuple[float | None, ...] = ()
    """For each cell, its percentage of the population or its count. None sets no limit."""
    enforced: bool = True
    """Otherwise it turns nobody away, and serves only to compare and to weight."""

    @model_validator(mode="after")
    def _fits_its_cells(self) -> Self:
        if self.size > MAX_CELLS:
            raise ValueError(f"That makes {self.size:,} cells. A quota has at most {MAX_CELLS}.")
        if self.amounts and len(self.amounts) != self.size:
            raise ValueError(f"The quota has {self.size} cells, not {len(self.amounts)}.")
        return self

    @property
    def size(self) -> int:
        return math.prod(len(variable.labels) for variable in self.variables)

    @property
    def name(self) -> str:
        return " by ".join(variable.title for variable in self.variables).capitalize()

    @property
    def labels(self) -> list[str]:
        return [", ".join(parts) for parts in product(*(v.labels for v in self.variables))]

    @property
    def shares(self) -> list[float | None]:
        """They add up to 1."""
        amounts = self.amounts or (None,) * self.size
        total = sum(amount or 0 for amount in amounts)
        return [None if amount is None else amount / (total or 1) for amount in amounts]

    def targets(self, overall: int | None) -> list[int | None]:
        """Shares divide the overall target by largest remainders, so that the cells sum to it."""
        if self.basis == "counts" and self.amounts:
            return [None if amount is None else int(amount) for amount in self.amounts]
        if overall is None:
            return [None] * self.size
        exact = {i: round(x * overall, 9) for i, x in enumerate(self.shares) if x is not None}
        whole = {i: int(x) for i, x in exact.items()}
        for i in sorted(exact, key=lambda i: whole[i] - exact[i])[: overall - sum(whole.values())]:
            whole[i] += 1
        return [whole.get(i) for i in range(self.size)]

    def cells(self, questions: Questions) -> "Cells":
        return Cells([v.conditions(questions.get(v.question)) for v in self.variables])


class Cells:
    """A rule's cells, for those who were asked one version's questions."""

    def __init__(self, groups: list[list[Condition]]) -> None:
        self._groups = groups

    @property
    def conditions(self) -> list[tuple[Condition, ...]]:
        return list(product(*self._groups))

    @property
    def all_reachable(self) -> bool:
        return all(each.options != () for group in self._groups for each in group)

    def find(self, answers: Mapping[str, Answer]) -> int | None:
        """None for someone who preferred not to say, or was not asked."""
        cell = 0
        for group in self._groups:
            answer = answers.get(group[0].question)
            place = next((i for i, each in enumerate(group) if each.holds(answer)), None)
            if place is None:
                return None
            cell = cell * len(group) + place
        return cell
