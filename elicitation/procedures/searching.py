"""What the kinds share in which a person walks a search table, choice by choice.

A panel can discuss such a step, and a facilitator can enter its answer from paper.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Annotated, ClassVar, Self

from pydantic import Field

from elicitation.errors import InputError
from elicitation.procedures.contract import Label, Move, Preferences, Progress
from elicitation.procedures.events import Event
from elicitation.procedures.rows import ON_PAPER, Derived, around_discussion
from elicitation.procedures.step_state import SearchResult, StepState
from elicitation.procedures.table import Half, Node, Outcome, SearchTable
from elicitation.procedures.tasks import TaskStep
from elicitation.systems.profiles import states_in
from elicitation.systems.system import DEAD, System

MAX_GRID = 41
LEAST_MS = 10_000
"""Our own limit for speeding."""

Grid = Annotated[tuple[float, ...], Field(min_length=3, max_length=MAX_GRID)]

OFFERS = "Offers"
"""The heading of a search's fields in the designer."""
SEARCH_LABEL = Label(
    "Search",
    "How the next offer is chosen.",
    OFFERS,
    choices={
        "": "The form's own search",
        "ping-pong": "Ping-pong: inward from both ends",
        "bisection": "Bisection: the middle of what is left",
        "titration": "Titration: down from the top",
    },
)


class SearchStep(TaskStep):
    """Released plans give every search all of these fields, though each kind uses only some."""

    state: str
    """A state's or a profile's code."""
    table: str
    search: str
    form: str = ""
    """A trade-off's worse-than-dead form."""
    example: bool = False
    opens_worse: bool = False
    opened_by: int | None = None
    """Open in the worse-than-dead form if the state was put below dead in that step."""
    after: int | None = None
    """The gamble whose chance an `hye` step holds. It is skipped unless that is inside (0, 1)."""
    anchor: str | None = None
    """The temporary state that is risked in place of death."""
    anchor_step: int | None = None
    """Where that state was valued against death."""
    followed_by: str = ""
    lifetime: float | None = None
    discussed: bool = False
    """In a panel, the room's answers are shown, and each can then be kept or revised."""

    unit: ClassVar[str]
    """Follows an amount, as in `%` or ` years`."""
    stands_alone: ClassVar[bool] = False
    """It values a state with no help from another step. So it fits on a paper sheet, and counts
    in an interviewer's figures."""

    @abstractmethod
    def options(self, node: Node) -> tuple[str, str]:
        """In English, the option that varies and the one that stays put."""

    @abstractmethod
    def fair_amount(self, utility: float, half: Half, table: SearchTable) -> float:
        """The offer at which a simulated person finds the two options worth the same."""

    def utility_to(self, person: Preferences) -> float:
        """On the step's own scale, whose ends are the best and worst outcomes that it offers."""
        return person.utility(self.state)

    @property
    def near_enough(self) -> float:
        """The share of the finest step within which a simulated person says "about the same"."""
        return 0.25

    @classmethod
    def table_from(cls, stored: float) -> SearchTable:
        """For a table named `KIND:…` that was stored as a number."""
        raise LookupError(f"{cls.__name__} makes no table from a number.")

    def paper_wording(self, half: Half) -> str:
        """The key of the question's words on a paper sheet."""
        return f"panel.paper.{self.kind}.{half}"

    def offer(self, number: int, progress: Progress) -> int:
        """The offer that the search has reached, or else the one that it opens with."""
        if (reached := progress.work[number].offer) is not None:
            return reached
        # A panel can move on from placing cards before either of these is placed.
        placed = {} if self.opened_by is None else progress.work[self.opened_by].placed
        below_dead = self.state in placed and DEAD in placed and placed[self.state] < placed[DEAD]
        opens_worse = self.opens_worse or below_dead
        return (progress.tables[self.table].start_worse or 0) if opens_worse else 0

    def outcome(self, number: int, progress: Progress) -> Outcome | None:
        return progress.work[number].outcome

    def last_outcome(self, number: int, progress: Progress) -> Outcome | None:
        """The result that counts, which is the first while its revision is unfinished."""
        first = progress.work[number].first
        return self.outcome(number, progress) or (first.outcome if first else None)

    def value_of(self, outcome: Outcome, progress: Progress) -> float | None:
        """None while it needs an answer that has not been given."""
        return outcome.value

    def apply(self, event: Event, progress: Progress) -> StepState:
        if event.type != "choose":
            raise self.misfit(event)
        state, table = progress.work[event.step], progress.tables[self.table]
        offer = self.offer(event.step, progress)
        if event.is_merged and state.offer is None and event.offer in (0, table.start_worse):
            # The branch may have had other cards behind it, and so another opening.
            offer = event.offer or 0
        if event.offer != offer or event.choice is None:
            raise InputError(f"The choice answers offer {event.offer}, but offer {offer} is open.")
        target = table.nodes[offer].next[event.choice]
        if isinstance(target, int):
            return StepState(offer=target, choices=state.choices + 1, first=state.first)
        return state._replace(done=True, offer=offer, choices=state.choices + 1, outcome=target)

    def is_settled(self, number: int, progress: Progress) -> bool:
        return progress.work[number].done or self.outcome(number, progress) is not None

    def derive(self, number: int, progress: Progress) -> Sequence[Derived]:
        """The one answer, or the answers before and after a discussion, in that order."""
        state = progress.work[number]
        given = [state.first] if state.first else []
        if outcome := self.outcome(number, progress):
            given.append(SearchResult(outcome, state.choices, state.on_paper))
        rows = [row for each in given if (row := self._row(number, progress, each))]
        return around_discussion(*rows) if len(rows) == 2 else rows

    def _row(self, number: int, progress: Progress, given: SearchResult) -> Derived | None:
        outcome = given.outcome
        if (value := self.value_of(outcome, progress)) is None:
            return None
        return self.row(
            number,
            value,
            state=self.state,
            amount=outcome.amount,
            form=outcome.form,
            raw_value=outcome.raw_value,
            censored=outcome.censored,
            flags=(*outcome.flags, ON_PAPER) if given.on_paper else outcome.flags,
            search=self.search,
            choices=given.choices,
        )

    def simulate(self, person: Preferences, progress: Progress) -> Iterator[Move]:
        """They weigh the two options and never look where the table leads, so this tests it."""
        number, table = progress.current, progress.tables[self.table]
        utility = self.utility_to(person)
        amounts = sorted({node.amount for node in table.nodes})
        near = self.near_enough * min(above - below for below, above in pairwise(amounts))
        while not progress.work[number].done:
            offer = self.offer(number, progress)
            node = table.nodes[offer]
            margin = node.amount - self.fair_amount(utility, node.half, table)
            choice = "same" if abs(margin) <= near else "accept" if margin > 0 else "refuse"
            yield {"type": "choose", "offer": offer, "choice": choice}

    @property
    def states_shown(self) -> Iterable[str]:
        return (self.state, self.anchor or "", *states_in(self.state))

    def repeated(self, section: str) -> Self:
        return super().repeated(section).model_copy(update={"discussed": False})

    def subject(self, system: System) -> str:
        return self.state

    def short_subject(self, system: System) -> str:
        return self.state

    def describe(self, event: Event, progress: Progress, system: System) -> tuple[str, str]:
        if event.type not in ("choose", "enter") or event.offer is None or event.choice is None:
            raise self.misfit(event)
        node = progress.tables[self.table].nodes[event.offer]
        if event.type == "enter":
            value = getattr(node.next[event.choice], "value", 0)
            which = "Answer after the discussion" if event.answer else "Answer"
            return f"{which}, entered from paper", f"Utility {value:g}"
        varied, fixed = self.options(node)
        chosen = {"accept": varied, "refuse": fixed, "same": "about the same"}[event.choice]
        shown = f"{varied}, or {fixed}{' (asked again)' if node.again else ''}"
        return _sentence(shown), _sentence(chosen)

    def on_screen(self, event: Event, progress: Progress) -> dict[str, object]:
        shown = super().on_screen(event, progress) | {"state": self.state}
        if event.offer is not None:
            node = progress.tables[self.table].nodes[event.offer]
            shown |= {"half": node.half, "amount": node.amount}
        return shown

    def least_ms(self, number: int, progress: Progress) -> int | None:
        searched = progress.work[number].choices_made and self.last_outcome(number, progress)
        return LEAST_MS if searched else None


def steps_that_went_worse(progress: Progress, log: Iterable[Event]) -> set[int]:
    """Those in which an offer was put in the worse-than-dead form, even if it was then undone."""
    return {
        event.step
        for event in log
        if event.offer is not None
        and isinstance(step := progress.steps[event.step], SearchStep)
        and progress.tables[step.table].nodes[event.offer].half == "worse"
    }


def years_text(count: float, kind: str = "") -> str:
    return f"{count:g} {kind}year{'' if count == 1 else 's'}"


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
