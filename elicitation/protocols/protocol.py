"""The protocol: a study's whole interview, as a versioned file."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from elicitation.frozen import Frozen
from elicitation.procedures.asking import QuestionSection
from elicitation.procedures.by_kind import AnySection
from elicitation.procedures.contract import Setting
from elicitation.procedures.question import Question
from elicitation.procedures.tasks import Years
from elicitation.protocols.checks import check_sections
from elicitation.systems.bundled import bundled_system
from elicitation.systems.system import System

NEWEST_FORMAT = 2


class PlannedAnalysis(Frozen):
    """An analysis that a study on this protocol starts with."""

    name: str = Field(min_length=1, max_length=80)
    model: str
    options: dict[str, str] = Field(default_factory=dict)


Language = Annotated[str, Field(pattern=r"^[a-z]{2,3}(-[A-Za-z0-9]{2,8}){0,2}$")]


class Translation(Frozen):
    """What respondents see in one language. What it lacks falls back to the bundled words."""

    name: str = Field(min_length=1, max_length=80)
    """The language's name for itself."""
    direction: Literal["ltr", "rtl"] = "ltr"
    text: dict[str, str] = Field(default_factory=dict)
    """From each of the protocol's own texts to its translation."""
    wording: dict[str, str] = Field(default_factory=dict)
    """From the keys of the screens' standard wording to their translation."""


class Protocol(Frozen):
    format: Literal[1, 2] = 1
    title: str = Field(min_length=1, max_length=200)
    description: str = ""
    language: Language = "en"
    """The one that the protocol's own texts are in."""
    system: System
    """Written out, or the name of a bundled system."""
    years: Years
    """How long a state lasts, unless a section says otherwise."""
    from_birth: bool = False
    """States last from birth to that age, and dying is dying just after birth."""
    sections: tuple[AnySection, ...] = Field(min_length=1, max_length=60)
    analyses: tuple[PlannedAnalysis, ...] = Field(default=(), max_length=10)
    translations: dict[Language, Translation] = Field(default_factory=dict, max_length=30)
    """Other languages on offer. An entry for the protocol's own language rewords its screens."""

    @field_validator("system", mode="before")
    @classmethod
    def _bundled_by_name(cls, given: object) -> object:
        return bundled_system(given) if isinstance(given, str) else given

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        check_sections(self.sections, self.setting)
        if len({analysis.name for analysis in self.analyses}) < len(self.analyses):
            raise ValueError("Two analyses have the same name.")
        keys = Counter(question.key or question.name for question in self.questions)
        if repeated := [key for key, count in keys.items() if count > 1]:
            raise ValueError(f"Two questions have the key '{repeated[0]}'.")
        keyed = any(attribute.key for attribute in self.system.attributes)
        if self.format == 1 and (keyed or any(each.writes_identity for each in self.questions)):
            raise ValueError('It gives keys or codes, so it must say "format": 2.')
        return self

    @property
    def questions(self) -> list[Question]:
        """Of every section, in the order asked."""
        sections = (each for each in self.sections if isinstance(each, QuestionSection))
        return [question for section in sections for question in section.questions]

    @property
    def setting(self) -> Setting:
        return Setting(self.system, self.years)
