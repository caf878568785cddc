"""What lasts of a study's questions and options, however its versions word and order them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from elicitation.frozen import Frozen
from elicitation.procedures.question import Answer, Question
from elicitation.protocols.protocol import Protocol


class QuestionLink(Frozen):
    """Which lasting question a version's question is. Stored, so a field is never changed."""

    key: str
    codes: dict[int, int]
    """From the version's own codes to the lasting ones. They differ where options are bare text,
    and in a version that a restore had lost."""
    declined: int | None = None
    """The code that Stata and SPSS get for "Prefer not to say"."""


Links = dict[str, QuestionLink]
"""By the version's own names for its questions."""


class Asked(NamedTuple):
    """A question as one version has it."""

    version: int
    question: Question
    link: QuestionLink

    @property
    def choices(self) -> dict[int, str]:
        """By lasting code."""
        return {self.link.codes[code]: text for code, text in self.question.choices.items()}


class LinkedVersion(NamedTuple):
    id: int
    number: int
    protocol: Protocol
    links: Links

    @property
    def asked(self) -> dict[str, Asked]:
        """By lasting key."""
        each = (Asked(self.number, q, self.links[q.name]) for q in self.protocol.questions)
        return {asked.link.key: asked for asked in each}


@dataclass(frozen=True)
class LastingQuestion:
    key: str
    asked: list[Asked] = field(default_factory=list)
    """Each version that has it. Where they differ, the last one's words are used."""

    @property
    def question(self) -> Question:
        return self.asked[-1].question

    @cached_property
    def choices(self) -> dict[int, str]:
        """The options on offer, in their order, and then those that only other versions have."""
        found: dict[int, str] = {}
        for asked in reversed(self.asked):
            found |= {code: text for code, text in asked.choices.items() if code not in found}
        return found

    @cached_property
    def labels(self) -> dict[int, str]:
        """As `choices`, but an earlier option is told apart from a later one in the same words."""
        found: dict[int, str] = {}
        for asked in reversed(self.asked):
            taken = set(found.values())
            for code, text in asked.choices.items():
                found.setdefault(
                    code, f"{text} (version {asked.version})" if text in taken else text
                )
        return found

    @property
    def declined(self) -> int | None:
        codes = (asked.link.declined for asked in reversed(self.asked))
        return next((code for code in codes if code and code not in self.choices), None)

    @property
    def highest_code(self) -> int:
        return max([0, *self.choices, self.declined or 0])


def lasting_questions(versions: Iterable[LinkedVersion]) -> dict[str, LastingQuestion]:
    """By key, in the order in which they first appear."""
    found: dict[str, LastingQuestion] = {}
    for version in versions:
        for key, asked in version.asked.items():
            found.setdefault(key, LastingQuestion(key)).asked.append(asked)
    return found


@dataclass(frozen=True)
class History:
    versions: Sequence[LinkedVersion]
    """Oldest first, so the one in use is last."""
    unsettled: frozenset[int] = frozenset()
    """The numbers of those whose links are not stored yet."""
    unclear_names: frozenset[str] = frozenset()
    """The questions whose versions an administrator has yet to match up."""

    @cached_property
    def questions(self) -> dict[str, LastingQuestion]:
        return lasting_questions(self.versions)

    @cached_property
    def by_id(self) -> Mapping[int, LinkedVersion]:
        return {version.id: version for version in self.versions}

    def lasting_answer(self, version_id: int, name: str, answer: Answer) -> tuple[str, Answer]:
        """The question's key, and the answer with an option's lasting code in place of its own."""
        link = self.by_id[version_id].links[name]
        if isinstance(answer, int | float) and self.questions[link.key].question.has_options:
            return link.key, link.codes[int(answer)]
        return link.key, answer
