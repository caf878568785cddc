"""A plan: the steps that one person was dealt, in order. A step is named by its place, from 0."""

from typing import Annotated, Literal

from pydantic import Field

from elicitation.frozen import Frozen
from elicitation.procedures.comprehension import ComprehensionQuestion
from elicitation.procedures.question import Question
from elicitation.procedures.screening import ScreeningQuestion
from elicitation.protocols.sections import Figure

Occasion = Literal["first", "retest", "practice"]


class _Step(Frozen):
    section: str
    script: str = ""
    group: bool = False
    """In a panel, it waits for the facilitator."""


class PageStep(_Step):
    """`admission` ends screening, and `closing` is the last chance to undo. Neither has text."""

    kind: Literal["consent", "instructions", "admission", "closing"]
    title: str = ""
    text: str = ""
    figure: Figure | None = None


class CardsStep(_Step):
    kind: Literal["thermometer", "ranking"]
    occasion: Occasion
    years: float
    cards: tuple[str, ...]
    """To be placed, in the order shown: level numbers, or state codes and `dead`."""
    attribute: int = 0
    """Counted from 1, where the cards are one attribute's levels."""
    top: str | None = None
    """Full health, where it is fixed at 100."""


class SearchStep(_Step):
    kind: Literal["gamble", "trade-off", "hye", "temporary", "horizon"]
    occasion: Occasion
    years: float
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


class ReviewStep(_Step):
    kind: Literal["review"]
    of: tuple[int, ...]


class QuestionStep(_Step):
    kind: Literal["question", "assessment"]
    question: Question


class ScreeningStep(_Step):
    kind: Literal["screening"]
    question: ScreeningQuestion


class ComprehensionStep(_Step):
    kind: Literal["comprehension"]
    question: ComprehensionQuestion


AnyQuestionStep = QuestionStep | ScreeningStep | ComprehensionStep

Step = Annotated[
    PageStep | CardsStep | SearchStep | ReviewStep | AnyQuestionStep, Field(discriminator="kind")
]


class Plan(Frozen):
    format: Literal[1] = 1
    steps: tuple[Step, ...]
    offer_side: Literal["left", "right"]
    """Where the option that varies is drawn, all through the interview."""
    dealt: tuple[str, ...] = ()
    """The blocks and pool states that this person took from the tally."""
    recalled_at: int | None = None
    """Where the steps of a panel's second sitting begin, once it has been called back."""

    @property
    def entry(self) -> int:
        """How many steps come before someone is let in: up to the last consent or admission."""
        gates = (n for n, s in enumerate(self.steps, 1) if s.kind in ("consent", "admission"))
        return max(gates, default=0)
