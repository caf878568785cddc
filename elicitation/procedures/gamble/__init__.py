"""The standard gamble: a state for certain, against a chance of full health or death."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from elicitation.errors import InputError
from elicitation.procedures.contract import (
    Ability,
    About,
    Dealing,
    Family,
    Label,
    Procedure,
    Setting,
    Step,
)
from elicitation.procedures.gamble.chances import ChanceStep, ChanceTask
from elicitation.procedures.searching import OFFERS
from elicitation.procedures.table import StoredTable


class GambleStep(ChanceStep):
    kind: Literal["gamble"] = "gamble"

    name = "Standard gamble"
    method = "sg"
    stands_alone = True


class Gamble(ChanceTask):
    kind: Literal["gamble"]
    worse_than_dead: bool = True
    opened_by: str | None = None
    """An earlier ranking or thermometer. States put below dead there open in that form."""

    about = About(
        "Standard gamble",
        Family.TASKS,
        "A state for certain, against a risk of death.",
        "about-gamble",
    )
    labels = {
        "worse_than_dead": Label(
            "Go on to a worse-than-dead form", "Otherwise such a state is stored as 0.", OFFERS
        ),
        "opened_by": Label(
            "Open in that form for states put below dead in",
            "An earlier ranking or thermometer of states.",
            OFFERS,
            needs=Ability.ORDERS_STATES,
        ),
    }
    abilities = frozenset({Ability.LENDS_STATES, Ability.CAN_BE_REVIEWED, Ability.CAN_BE_REPEATED})

    @property
    def is_discussed(self) -> bool:
        return self.group and not self.is_practice

    def check(self, setting: Setting) -> None:
        if self.opened_by and not self.worse_than_dead:
            raise InputError("It has no worse-than-dead form to open in.")
        super().check(setting)

    def tables(self, setting: Setting) -> dict[str, StoredTable]:
        return self.own_table(worse_than_dead=self.worse_than_dead)

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        opener = dealing.steps_of(self.opened_by)[0] if self.opened_by else None
        for state in self.hand(dealing):
            yield GambleStep(**self.step_fields(dealing.setting), state=state, opened_by=opener)

    def describe(self, setting: Setting) -> str:
        worse = "No value worse than dead was measured."
        if self.worse_than_dead:
            worse = "A state worse than dead was valued by a second form of gamble, bounded at −1."
        return self.in_words("standard gamble", after=worse)


PROCEDURE = Procedure((Gamble,), (GambleStep,), Path(__file__).parent)
