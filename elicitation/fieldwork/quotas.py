"""Quota rules: the cells that screening answers fall in, and how many people each should get."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import Literal, Self

from pydantic import Field, model_validator

from elicitation.frozen import Frozen
from elicitation.procedures.question import Answer
from elicitation.procedures.screening import Screening
from elicitation.procedures.screening.question import ScreeningQuestion
from elicitation.protocols.identity import History, LastingQuestion, LinkedVersion
from elicitation.protocols.protocol import Protocol

MAX_CELLS = 400

Questions = Mapping[str, ScreeningQuestion]


def screening_questions(protocol: Protocol) -> dict[str, ScreeningQuestion]:
    screening = (section for section in protocol.sections if isinstance(section, Screening))
    return {question.name: question for section in screening for question in section.questions}


def questions_for_quotas(history: History) -> dict[str, ScreeningQuestion]:
    """Those of the version in use, with their lasting keys and codes."""
    if not history.versions:
        return {}
    _, _, protocol, links = history.versions[-1]
    asked = screening_questions(protocol).items()
    return {name: each.recoded(links[name].key, links[name].codes) for name, each in asked}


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
    """Its name. This and the options' words are only for show: `key` and `codes` decide."""
    key: str | None = None
    """None in a quota that was stored before questions had keys."""
    options: tuple[str, ...] = ()
    codes: tuple[int, ...] = ()
    """The lasting code of each option."""
    ruled_out: tuple[int, ...] = ()
    """The places in `options`, from 1, of those that have no cell."""
    starts: tuple[int, ...] = ()
    """Where each band of a number begins, after the first."""
    lowest: float | None = None

    @classmethod
    def of(cls, question: ScreeningQuestion, starts: Sequence[int] = ()) -> Self:
        """`question` has its lasting key and codes, as `questions_for_quotas` gives them."""
        name, key = question.name, question.key or question.name
        if question.type == "choice":
            codes, options = zip(*question.choices.items(), strict=True)
            ruled_out = tuple(n for n, code in enumerate(codes, 1) if code in question.ineligible)
            return cls(question=name, key=key, options=options, codes=codes, ruled_out=ruled_out)
        floors = [x for x in (question.eligible_from, question.minimum) if x is not None]
        lowest = max(floors, default=None)
        above = tuple(x for x in starts if lowest is None or x > lowest)
        return cls(question=name, key=key, starts=above, lowest=lowest)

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

    @property
    def groups(self) -> list[int]:
        """What each label is known by: an option's place in `options`, or a band's number."""
        if self.options:
            return [n for n in range(1, len(self.options) + 1) if n not in self.ruled_out]
        return list(range(len(self.starts) + 1))

    def up_to_date(self, history: History, *, grow: bool) -> Self:
        """In today's words. With `grow`, each option that now lets people in has a group.

        No group is ever lost or moved, because people hold places in it.
        """
        variable = self if self.key else self._with_identity(history)
        if not variable.key or not (lasting := history.questions.get(variable.key)):
            return variable
        changes: dict[str, object] = {"question": lasting.question.name}
        if variable.options:
            admitted = _admitted(lasting) if grow else []
            codes = (*variable.codes, *(code for code in admitted if code not in variable.codes))
            changes |= {
                "codes": codes,
                "options": tuple(lasting.labels[code] for code in codes),
                "ruled_out": tuple(n for n in variable.ruled_out if codes[n - 1] not in admitted),
            }
        return variable.model_copy(update=changes)

    def _with_identity(self, history: History) -> Self:
        """It was made from the first version that has its name and its very options."""
        if self.question in history.unclear_names:
            return self
        for version in history.versions:
            made_from = screening_questions(version.protocol).get(self.question)
            if made_from and self._options_of(made_from) == self.options:
                link = version.links[self.question]
                codes = tuple(link.codes[code] for code in made_from.choices)
                return self.model_copy(update={"key": link.key, "codes": codes})
        return self

    @staticmethod
    def _options_of(question: ScreeningQuestion) -> tuple[str, ...]:
        return tuple(question.choices.values()) if question.has_options else ()

    def conditions(self, version: LinkedVersion) -> list[Condition]:
        """One for each label, in that version's own names and codes."""
        named = (name for name, link in version.links.items() if link.key == self.key)
        name = next(named, "") if self.key else self.question
        asked = screening_questions(version.protocol).get(name)
        if asked is None or asked.has_options != bool(self.options):
            return [Condition(question=self.question, options=()) for _ in self.groups]
        if not self.options:
            edges = (None, *self.starts, None)
            return [Condition(question=name, low=a, below=b) for a, b in pairwise(edges)]
        if not self.key:
            return [Condition(question=name, options=self._guess(x, asked)) for x in self.labels]
        own = {lasting: (code,) for code, lasting in version.links[name].codes.items()}
        return [
            Condition(question=name, options=own.get(self.codes[n - 1], ())) for n in self.groups
        ]

    def _guess(self, label: str, asked: ScreeningQuestion) -> tuple[int, ...]:
        """By its words, or else by its place, as releases before format 2 counted.

        An upgrade must move no weight, so this lasts until an administrator says what was meant.
        The study's pages and its report say so meanwhile.
        """
        codes, texts = list(asked.choices), list(asked.choices.values())
        if label in texts:
            return (codes[texts.index(label)],)
        place = self.options.index(label)
        same_shape = len(texts) == len(self.options)
        return (codes[place],) if same_shape and texts[place] not in self.options else ()


def _admitted(lasting: LastingQuestion) -> list[int]:
    """The lasting codes of the options that let someone in, when the question was last asked."""
    question, codes = lasting.question, lasting.asked[-1].link.codes
    if not isinstance(question, ScreeningQuestion):
        return []
    return [codes[code] for code in question.choices if question.admits(code)]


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
    def cell_ids(self) -> list[tuple[int, ...]]:
        """A cell keeps its id when others are added."""
        return list(product(*(variable.groups for variable in self.variables)))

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

    def up_to_date(self, history: History) -> Self:
        """Each cell keeps its number. That of a new option has none, and so no limit."""
        variables = tuple(each.up_to_date(history, grow=True) for each in self.variables)
        if math.prod(len(each.groups) for each in variables) > MAX_CELLS:
            variables = tuple(each.up_to_date(history, grow=False) for each in self.variables)
        rule = self.model_copy(update={"variables": variables})
        if not self.amounts:
            return rule
        stored = dict(zip(self.cell_ids, self.amounts, strict=True))
        return rule.model_copy(update={"amounts": tuple(map(stored.get, rule.cell_ids))})

    def cells(self, version: LinkedVersion) -> "Cells":
        return Cells([variable.conditions(version) for variable in self.variables])


class Cells:
    """A rule's cells, for those who were asked one version's questions."""

    def __init__(self, groups: list[list[Condition]]) -> None:
        self._groups = groups

    @property
    def conditions(self) -> list[tuple[Condition, ...]]:
        return list(product(*self._groups))

    @property
    def unreachable(self) -> list[int]:
        """The cells that no answer to this version's questions leads to."""
        return [n for n, cell in enumerate(self.conditions) if any(x.options == () for x in cell)]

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
