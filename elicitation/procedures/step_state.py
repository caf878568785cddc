"""What a log has made of one step."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from elicitation.procedures.question import Answer
from elicitation.procedures.table import Outcome


class SearchResult(NamedTuple):
    """A finished search."""

    outcome: Outcome
    choices: int
    on_paper: bool


class StepState(NamedTuple):
    """What stands of a person's work on one step."""

    done: bool = False
    offer: int | None = None
    """The offer reached, once a search has had a choice."""
    choices: int = 0
    outcome: Outcome | None = None
    placed: Mapping[str, float] = MappingProxyType({})
    flagged: frozenset[str] = frozenset()
    answer: Answer = None
    on_paper: bool = False
    first: SearchResult | None = None
    """The answer before a discussion, once the other fields are about the answer after it."""

    @property
    def given(self) -> tuple[SearchResult | None, SearchResult | None]:
        """A search's first answer and its answer after the discussion, each once it is finished."""
        latest = SearchResult(self.outcome, self.choices, self.on_paper) if self.outcome else None
        return (self.first, latest) if self.first else (latest, None)

    @property
    def choices_made(self) -> int:
        """A kept answer, or one whose revision is unfinished, was reached by its first search."""
        first, final = self.given
        return (final.choices if final else 0) or (first.choices if first else 0)
