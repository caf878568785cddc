"""What the kinds share in which a person places several cards on one screen."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence

from elicitation.errors import InputError
from elicitation.procedures.contract import Ability, Move, Preferences, Progress, Setting
from elicitation.procedures.events import Event
from elicitation.procedures.rows import Derived
from elicitation.procedures.step_state import StepState
from elicitation.procedures.tasks import StateTask, TaskStep
from elicitation.systems.system import System

MAX_CARDS = 20
LEAST_MS_A_CARD = 2_000
"""Our own limit for speeding."""


class CardsTask(StateTask):
    """Whole states and dead, side by side with full health."""

    abilities = frozenset({Ability.LENDS_STATES, Ability.ORDERS_STATES, Ability.CAN_BE_REPEATED})

    def check(self, setting: Setting) -> None:
        super().check(setting)
        if sum(each.states.most_dealt for each in self.with_lenders(setting.earlier)) > MAX_CARDS:
            raise InputError(f"One screen holds at most {MAX_CARDS} states.")


class CardsStep(TaskStep):
    cards: tuple[str, ...]
    """To be placed, in the order shown: level numbers, or state codes and `dead`."""
    attribute: int = 0
    """Counted from 1, where the cards are one attribute's levels."""
    top: str | None = None
    """Full health, where it is fixed at 100."""

    @abstractmethod
    def values(self, placed: Mapping[str, float]) -> Mapping[str, float]:
        """What is stored for each card, from its position."""

    @abstractmethod
    def positions_for(self, person: Preferences) -> Mapping[str, float]: ...

    @abstractmethod
    def describe_position(self, position: float) -> str: ...

    def check_position(self, position: float) -> None:
        """Raise InputError for one that its screen cannot give."""

    def check_finished(self, placed: Mapping[str, float]) -> None:
        """Raise InputError if the person may not go on yet. Every card has been placed."""

    def apply(self, event: Event, progress: Progress) -> StepState:
        state = progress.work[event.step]
        if event.type == "place":
            if event.card is None or event.position is None or event.card not in self.cards:
                raise InputError(f"This step has no card '{event.card}' to place.")
            self.check_position(event.position)
            return StepState(placed={**state.placed, event.card: event.position})
        if event.type == "confirm":
            if missing := [card for card in self.cards if card not in state.placed]:
                raise InputError(f"Card {missing[0]} has not been placed.")
            self.check_finished(state.placed)
            return state._replace(done=True)
        raise self.misfit(event)

    def derive(self, number: int, progress: Progress) -> Sequence[Derived]:
        if not progress.work[number].done:
            return ()
        values = self.values(progress.work[number].placed)
        rows = [self.row(number, 100, state=self.top)] if self.top else []
        for order, card in enumerate(self.cards, 1):
            row = self.row(number, values[card], card_order=order)
            if self.attribute:
                rows.append(row._replace(attribute=self.attribute, level=int(card)))
            else:
                rows.append(row._replace(state=card))
        return rows

    def simulate(self, person: Preferences, progress: Progress) -> Iterator[Move]:
        for card, position in self.positions_for(person).items():
            yield {"type": "place", "card": card, "position": position}
        yield {"type": "confirm"}

    @property
    def states_shown(self) -> Iterable[str]:
        return self.cards

    def subject(self, system: System) -> str:
        return system.attributes[self.attribute - 1].name if self.attribute else "whole states"

    def short_subject(self, system: System) -> str:
        return self.subject(system) if self.attribute else "states"

    def describe(self, event: Event, progress: Progress, system: System) -> tuple[str, str]:
        if event.type != "place" or event.card is None or event.position is None:
            raise self.misfit(event)
        card = event.card.capitalize()
        if self.attribute:
            card = f"Level {card}: {system.attributes[self.attribute - 1].levels[int(card) - 1]}"
        return card, self.describe_position(event.position)

    def on_screen(self, event: Event, progress: Progress) -> dict[str, object]:
        place = self.cards.index(event.card) + 1 if event.card in self.cards else None
        own = {"attribute": self.attribute or None, "card_order": place}
        return super().on_screen(event, progress) | own

    def least_ms(self, number: int, progress: Progress) -> int | None:
        return LEAST_MS_A_CARD * len(self.cards) if progress.work[number].done else None
