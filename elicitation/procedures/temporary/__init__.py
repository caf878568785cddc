"""Temporary states, valued by gambles against a worse one that also passes (Gafni 1994)."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from elicitation.errors import InputError
from elicitation.procedures.contract import (
    About,
    Dealing,
    Family,
    Label,
    Preferences,
    Procedure,
    Progress,
    Setting,
    Step,
)
from elicitation.procedures.gamble.chances import ChanceStep, ChanceTask
from elicitation.procedures.table import Outcome, StoredTable, tidy
from elicitation.systems.profiles import state_code


def chained_utility(chance: float, anchor: float) -> float:
    return tidy(chance + (1 - chance) * anchor)


class TemporaryStep(ChanceStep):
    kind: Literal["temporary"] = "temporary"

    name = "Temporary state"
    method = "temporary"

    def value_of(self, outcome: Outcome, progress: Progress) -> float | None:
        if self.anchor_step is None:
            return outcome.value
        anchor = progress.work[self.anchor_step].outcome
        return chained_utility(outcome.value, anchor.value) if anchor else None

    def utility_to(self, person: Preferences) -> float:
        utility = person.utility(self.state)
        if self.anchor is None:
            return utility
        anchor = min(0.99, max(0, person.utility(self.anchor)))
        return (utility - anchor) / (1 - anchor)


class Temporary(ChanceTask):
    kind: Literal["temporary"]
    anchor: str = Field(min_length=1)
    """The worse temporary state that the gambles risk."""
    against_death: bool = True
    """First value the anchor against death. Otherwise it counts as 0."""
    followed_by: str = Field(min_length=1)
    """What comes after the state, as the cards will say it."""

    about = About("Temporary states", Family.TASKS, "Gambles against a worse state that passes.")
    labels = {
        "years": Label("Duration in years", "How long the state lasts: 0.5 is six months."),
        "anchor": Label(
            "Anchor state", "The worse temporary state that the gambles risk.", holds="state"
        ),
        "against_death": Label("First value the anchor against death", "Otherwise it counts as 0."),
        "followed_by": Label("What follows the state", "As the cards will say it.", rows=2),
    }

    @model_validator(mode="after")
    def _says_how_long(self) -> Self:
        if self.years is None:
            raise ValueError("A temporary state must say how long it lasts: give its years.")
        return self

    def check(self, setting: Setting) -> None:
        super().check(setting)
        system = setting.system
        if system.parse(self.anchor) in (
            system.full_health,
            *map(system.parse, self.states.listed),
        ):
            raise InputError("The anchor cannot be full health, or one of the states to value.")

    def check_publishable(self, setting: Setting) -> None:
        anchor = state_code(self.anchor, setting.system)
        for source in self.with_lenders(setting.earlier):
            if anchor in (state_code(text, setting.system) for text in source.states.listed):
                raise InputError(
                    f"Its anchor, {anchor}, is also among the states that it takes from "
                    f"'{source.id}', so that state would be gambled against itself. "
                    f"Choose another anchor, or take {anchor} out of '{source.id}'."
                )

    def tables(self, setting: Setting) -> dict[str, StoredTable]:
        return self.own_table(worse_than_dead=False)

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        hand, anchor = self.hand(dealing), state_code(self.anchor, dealing.setting.system)
        shared = self.step_fields(dealing.setting) | {"followed_by": self.followed_by}
        if self.against_death:
            yield TemporaryStep(**shared, state=anchor)
            shared["anchor_step"] = len(dealing.steps) - 1
        yield from (TemporaryStep(**shared, state=state, anchor=anchor) for state in hand)

    def describe(self, setting: Setting) -> str:
        anchor = "was first valued against death" if self.against_death else "counted as 0"
        risk = f"The states were temporary, and the gambles risked {self.anchor}, which {anchor}."
        return self.in_words("chained gambles", before=risk)


PROCEDURE = Procedure((Temporary,), (TemporaryStep,), Path(__file__).parent)
