"""Repeating one task, chosen at random, from each of some earlier sections."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from elicitation.errors import InputError
from elicitation.procedures.contract import (
    Ability,
    About,
    Dealing,
    Family,
    Label,
    Procedure,
    Section,
    Setting,
    Step,
)
from elicitation.words import counted


class Retest(Section):
    kind: Literal["retest"]
    of: tuple[str, ...] = Field(min_length=1)

    about = About("Retest", Family.CHECKS, "Repeats a task at random, to measure reliability.")
    labels = {
        "of": Label(
            "Sections to repeat from",
            "One task is repeated from each.",
            needs=Ability.CAN_BE_REPEATED,
        )
    }

    def check(self, setting: Setting) -> None:
        for name in self.of:
            if setting.earlier[name].is_practice:
                raise InputError(
                    f"'{name}' is practice, so there is nothing to compare a retest with."
                )

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        for name in self.of:
            number = dealing.dealer.random.choice(dealing.steps_of(name))
            yield dealing.steps[number].repeated(self.id)

    def describe(self, setting: Setting) -> str:
        return f"They repeated {counted(len(self.of), 'task')}, drawn at random, as a retest."


PROCEDURE = Procedure((Retest,))
