"""The thermometer (visual analogue scale). Readings are whole numbers, with 100 at the top."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from elicitation.errors import InputError
from elicitation.procedures.cards import CardsStep, CardsTask
from elicitation.procedures.contract import (
    Ability,
    About,
    Dealing,
    Family,
    Label,
    Preferences,
    Procedure,
    Setting,
    Step,
)
from elicitation.procedures.tasks import Task
from elicitation.systems.system import DEAD
from elicitation.words import counted


class ThermometerStep(CardsStep):
    kind: Literal["thermometer"] = "thermometer"

    method = "vas"

    def check_position(self, position: float) -> None:
        if not 0 <= position <= 100 or position != int(position):
            raise InputError(f"A reading is a whole number from 0 to 100, not {position:g}.")

    def check_finished(self, placed: Mapping[str, float]) -> None:
        """A person's own worst goes at 0, and their own best at 100 unless full health is there."""
        if min(placed.values()) != 0:
            raise InputError("The worst card must be at 0.")
        if self.top is None and max(placed.values()) != 100:
            raise InputError("The best card must be at 100.")

    def values(self, placed: Mapping[str, float]) -> Mapping[str, float]:
        return placed

    def positions_for(self, person: Preferences) -> Mapping[str, float]:
        disvalues = {
            card: person.level_disvalue(self.attribute, int(card))
            if self.attribute
            else person.state_disvalue(card)
            for card in self.cards
        }
        best, worst = min(0, *disvalues.values()), max(disvalues.values())
        return {card: round(100 * (worst - d) / (worst - best)) for card, d in disvalues.items()}

    def describe_position(self, position: float) -> str:
        return f"Put at {position:g}"


class LevelThermometer(Task):
    kind: Literal["level-thermometer"]
    attributes: tuple[int, ...] = ()
    """Counted from 1. Empty means all, each on a scale of its own."""

    about = About(
        "Thermometer of levels", Family.TASKS, "Each attribute's levels on a scale from 0 to 100."
    )
    labels = {
        "attributes": Label("Attributes", "Tick none to ask about them all.", holds="attributes")
    }
    abilities = frozenset({Ability.CAN_BE_REPEATED})

    @classmethod
    def outline(cls, part: Mapping[str, Any]) -> str:
        chosen = part.get("attributes")
        return counted(len(chosen), "attribute") if chosen else "Every attribute"

    def check(self, setting: Setting) -> None:
        numbers = range(1, len(setting.system.attributes) + 1)
        if not all(j in numbers and self.attributes.count(j) == 1 for j in self.attributes):
            raise InputError(f"List attributes once each, by a number from 1 to {numbers[-1]}.")

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        counts = dealing.setting.system.counts
        for j in self.attributes or range(1, len(counts) + 1):
            levels = dealing.shuffled([str(i + 1) for i in range(counts[j - 1])])
            yield ThermometerStep(**self.step_fields(dealing.setting), attribute=j, cards=levels)

    def describe(self, setting: Setting) -> str:
        count = len(self.attributes or setting.system.attributes)
        return (
            f"{self.who} rated the levels of {counted(count, 'attribute')} on a thermometer from "
            "0 to 100, one attribute at a time."
        )


class StateThermometer(CardsTask):
    kind: Literal["state-thermometer"]

    about = About(
        "Thermometer of states",
        Family.TASKS,
        "Whole states and dead on a scale from 0 to 100.",
        "about-states",
    )

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        system = dealing.setting.system
        cards = dealing.shuffled([*self.hand(dealing), DEAD], self.states.shuffle)
        yield ThermometerStep(
            **self.step_fields(dealing.setting), cards=cards, top=system.code(system.full_health)
        )

    def describe(self, setting: Setting) -> str:
        return (
            f"{self.who} rated {self.states.in_words}, with full health and dead, on a "
            "thermometer from 0 to 100."
        )


PROCEDURE = Procedure(
    (LevelThermometer, StateThermometer), (ThermometerStep,), Path(__file__).parent
)
