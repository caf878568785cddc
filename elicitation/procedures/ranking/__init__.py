"""Ranking. A card's position is any number, higher being better, so that one fits between two."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal

from elicitation.procedures.cards import CardsStep, CardsTask
from elicitation.procedures.contract import (
    About,
    Dealing,
    Family,
    Preferences,
    Procedure,
    Setting,
    Step,
)
from elicitation.systems.system import DEAD


class RankingStep(CardsStep):
    kind: Literal["ranking"] = "ranking"

    method = "rank"
    higher_is_better = False

    def values(self, placed: Mapping[str, float]) -> Mapping[str, float]:
        """Places from 1, the best. Tied cards share a place, and none is skipped."""
        falling = sorted(set(placed.values()), reverse=True)
        return {card: falling.index(position) + 1 for card, position in placed.items()}

    def positions_for(self, person: Preferences) -> Mapping[str, float]:
        return {card: round(person.utility(card) * 50) for card in self.cards}

    def describe_position(self, position: float) -> str:
        return "Moved"


class Ranking(CardsTask):
    kind: Literal["ranking"]

    about = About("Ranking", Family.TASKS, "States and dead, put in order.")

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        system = dealing.setting.system
        cards = [*self.hand(dealing), system.code(system.full_health), DEAD]
        yield RankingStep(
            **self.step_fields(dealing.setting), cards=dealing.shuffled(cards, self.states.shuffle)
        )

    def describe(self, setting: Setting) -> str:
        states = self.states.in_words
        return f"{self.who} ranked {states}, with full health and dead. Ties were allowed."


PROCEDURE = Procedure((Ranking,), (RankingStep,), Path(__file__).parent)
