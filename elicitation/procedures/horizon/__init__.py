"""The duration in full health against a whole life, for the equity adjustment."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from elicitation.errors import InputError
from elicitation.procedures.contract import (
    About,
    Dealing,
    Family,
    Label,
    Preferences,
    Procedure,
    Setting,
    Step,
)
from elicitation.procedures.gamble.chances import ChanceStep
from elicitation.procedures.gamble.tables import GRIDS, gamble_table
from elicitation.procedures.searching import years_text
from elicitation.procedures.table import Node, StoredTable
from elicitation.procedures.tasks import Task, Years
from elicitation.systems.system import System


class HorizonStep(ChanceStep):
    kind: Literal["horizon"] = "horizon"
    lifetime: float

    method = "horizon"

    def subject(self, system: System) -> str:
        return ""

    def options(self, node: Node) -> tuple[str, str]:
        life, certain = (years_text(each, "healthy ") for each in (self.lifetime, self.years))
        return f"{node.amount:g}% chance of {life}, else death", f"{certain} for certain"

    def utility_to(self, person: Preferences) -> float:
        return float((self.years / self.lifetime) ** (0.8 * person.severity))


class Horizon(Task):
    kind: Literal["horizon"]
    lifetime: Years

    about = About(
        "Horizon", Family.TASKS, "The duration against a life, for the equity adjustment."
    )
    labels = {"lifetime": Label("Lifetime in years", "The healthy life that the gamble offers.")}

    def check(self, setting: Setting) -> None:
        if self.lifetime <= (years := self.years_in(setting)):
            raise InputError(f"The lifetime must be longer than the {years:g} years to be valued.")

    def tables(self, setting: Setting) -> dict[str, StoredTable]:
        table = gamble_table(GRIDS["chance-board"], worse_than_dead=False)
        return {self.id: table.model_dump(mode="json")}

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        system = dealing.setting.system
        yield HorizonStep(
            **self.step_fields(dealing.setting),
            state=system.code(system.full_health),
            table=self.id,
            search="ping-pong",
            lifetime=self.lifetime,
        )

    def describe(self, setting: Setting) -> str:
        return (
            f"{self.who} valued {self.years_in(setting):g} years in full health against a whole "
            f"life of {self.lifetime:g} years."
        )


PROCEDURE = Procedure((Horizon,), (HorizonStep,), Path(__file__).parent)
