"""The kinds of section that a protocol is made of."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from elicitation.frozen import Frozen
from elicitation.procedures.comprehension import ComprehensionQuestion
from elicitation.procedures.gamble import GRIDS
from elicitation.procedures.question import Question
from elicitation.procedures.screening import ScreeningQuestion
from elicitation.procedures.search import Search
from elicitation.procedures.trade_off import TradeOffForm
from elicitation.protocols.states import States

MAX_GRID = 41

Years = Annotated[float, Field(gt=0, le=120)]
Grid = Annotated[tuple[float, ...], Field(min_length=3, max_length=MAX_GRID)]
Figure = Literal["thermometer", "ranking", "gamble", "trade-off", "lead-time"]


class _Section(Frozen):
    id: str = Field(pattern=r"^[a-z][a-z0-9-]{0,39}$")
    script: str = ""
    """Words for an interviewer to read out, in place of the standard ones."""


class Paced(_Section):
    group: bool = False
    """In a panel, the room does this together. Gambles and trade-offs are then discussed."""


class Page(Paced):
    kind: Literal["consent", "instructions"]
    title: str = Field(min_length=1)
    text: str = Field(min_length=1)
    """Plain text. A blank line starts a paragraph."""
    figure: Figure | None = None


class Task(Paced):
    practice: bool = False
    years: Years | None = None
    """In place of the protocol's duration."""


class LevelThermometer(Task):
    kind: Literal["level-thermometer"]
    attributes: tuple[int, ...] = ()
    """Counted from 1. Empty means all, each on a scale of its own."""


class StateTask(Task):
    states: States


class Cards(StateTask):
    """Whole states and dead, side by side with full health."""

    kind: Literal["state-thermometer", "ranking"]


class GambleTask(StateTask):
    grid: Literal["chance-board", "clames"] | Grid = "chance-board"
    """A name, or chances in percent in the order that ping-pong takes them."""
    search: Search = "ping-pong"

    @property
    def chances(self) -> tuple[float, ...]:
        return GRIDS[self.grid] if isinstance(self.grid, str) else self.grid

    @model_validator(mode="after")
    def _grid_spans_the_scale(self) -> Self:
        chances = self.chances
        if (min(chances), max(chances)) != (0, 100) or len(set(chances)) < len(chances):
            raise ValueError("A grid lists chances in percent, once each, 0 and 100 among them.")
        return self


class Gamble(GambleTask):
    kind: Literal["gamble"]
    worse_than_dead: bool = True
    opened_by: str | None = None
    """An earlier ranking or thermometer. States put below dead there open in that form."""


class HealthyYears(GambleTask):
    """Two stages for each state or profile."""

    kind: Literal["hye"]


class Temporary(GambleTask):
    kind: Literal["temporary"]
    anchor: str = Field(min_length=1)
    """The worse temporary state that the gambles risk."""
    against_death: bool = True
    """First value the anchor against death. Otherwise it counts as 0."""
    followed_by: str = Field(min_length=1)
    """What comes after the state, as the cards will say it."""

    @model_validator(mode="after")
    def _says_how_long(self) -> Self:
        if self.years is None:
            raise ValueError("A temporary state must say how long it lasts: give its years.")
        return self


class Horizon(Task):
    """Values the duration in full health against a whole life, for the equity adjustment."""

    kind: Literal["horizon"]
    lifetime: Years


class TradeOff(StateTask):
    kind: Literal["trade-off"]
    form: TradeOffForm
    search: Search | None = None
    """In place of the form's own search."""
    grid: Grid | None = None
    """Healthy years, in the order that ping-pong takes them."""
    example: bool = False
    """A coached practice. In the composite form, its second state opens with the lead time."""


class Retest(_Section):
    """Repeats one task, chosen at random, from each of some earlier sections."""

    kind: Literal["retest"]
    of: tuple[str, ...] = Field(min_length=1)


class Review(_Section):
    """Shows the order that an earlier section implies, so that misplaced states can be flagged."""

    kind: Literal["review"]
    of: str


class Questions(Paced):
    """An `assessment` is the interviewer's, and comes after the respondent has finished."""

    kind: Literal["questions", "assessment"]
    questions: tuple[Question, ...] = Field(min_length=1, max_length=100)


class Screening(_Section):
    """Everyone answers all of these. Only then are they admitted or turned away."""

    kind: Literal["screening"]
    questions: tuple[ScreeningQuestion, ...] = Field(min_length=1, max_length=20)


class Comprehension(_Section):
    """Asked only of those who complete the interview alone."""

    kind: Literal["comprehension"]
    questions: tuple[ComprehensionQuestion, ...] = Field(min_length=1, max_length=10)


QuestionSection = Questions | Screening | Comprehension


def is_group(section: _Section) -> bool:
    return isinstance(section, Paced) and section.group


def is_discussed(section: _Section) -> bool:
    """Whether a panel sees each other's answers to it, and may then revise their own."""
    if not isinstance(section, Gamble | TradeOff) or section.practice:
        return False
    return section.group and not (isinstance(section, TradeOff) and section.example)


Section = Annotated[
    Page
    | LevelThermometer
    | Cards
    | Gamble
    | TradeOff
    | HealthyYears
    | Temporary
    | Horizon
    | Retest
    | Review
    | Questions
    | Screening
    | Comprehension,
    Field(discriminator="kind"),
]
