"""Which states a section asks about, and dealing them evenly."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import Self

from pydantic import Field, model_validator

from elicitation.frozen import Frozen
from elicitation.words import counted, in_a_list


class States(Frozen):
    """Everyone gets the fixed states, one of the blocks, and `draw` states from the pool."""

    fixed: tuple[str, ...] = Field(default=(), max_length=100)
    blocks: tuple[tuple[str, ...], ...] = Field(default=(), max_length=500)
    pool: tuple[str, ...] = Field(default=(), max_length=5000)
    draw: int = Field(default=0, ge=0, le=100)
    same_as: str | None = None
    """Also the states that the person was dealt in this earlier section."""
    shuffle: bool = True

    @model_validator(mode="before")
    @classmethod
    def _a_list_is_fixed(cls, given: object) -> object:
        return {"fixed": given} if isinstance(given, list | tuple) else given

    @model_validator(mode="after")
    def _can_be_dealt(self) -> Self:
        if not (self.fixed or self.blocks or self.pool or self.same_as):
            raise ValueError("List at least one state.")
        if not all(1 <= len(block) <= 100 for block in self.blocks):
            raise ValueError("A block needs 1 to 100 states.")
        if self.draw > len(self.pool) or (self.pool and not self.draw):
            raise ValueError(f"Cannot draw {self.draw} from a pool of {len(self.pool)}.")
        return self

    @property
    def listed(self) -> tuple[str, ...]:
        """Every state that is named here, once each."""
        in_blocks = (state for block in self.blocks for state in block)
        return tuple(dict.fromkeys((*self.fixed, *in_blocks, *self.pool)))

    @property
    def most_dealt(self) -> int:
        """To one person, not counting those from `same_as`."""
        return len(self.fixed) + max(map(len, self.blocks), default=0) + self.draw

    @property
    def in_words(self) -> str:
        """What one person is dealt, for the report."""
        parts = ["the states dealt for an earlier task"] if self.same_as else []
        varies = bool(self.same_as or self.blocks or self.pool)
        if self.fixed:
            parts.append(counted(len(self.fixed), "fixed state" if varies else "state"))
        if self.blocks:
            fewest, most = (pick(map(len, self.blocks)) for pick in (min, max))
            size = counted(most, "state") if fewest == most else f"{fewest} to {most} states"
            parts.append(f"one of {counted(len(self.blocks), 'block')} of {size}")
        if self.pool:
            drawn = counted(self.draw, "state")
            parts.append(f"{drawn} drawn evenly from a pool of {len(self.pool):,}")
        shuffled = self.shuffle and (varies or len(self.fixed) > 1)
        return in_a_list(parts, "and") + (" (in random order)" if shuffled else "")


@dataclass
class Dealer:
    """Deals one person the blocks and pool states that have been dealt least so far."""

    random: Random
    tally: Counter[str]
    hands: dict[str, list[str]] = field(default_factory=dict)
    dealt: list[str] = field(default_factory=list)
    """What to add to the tally for this person."""

    def deal(self, section: str, states: States) -> list[str]:
        hand = [*(self.hands[states.same_as] if states.same_as else ()), *states.fixed]
        if states.blocks:
            blocks = {f"block {n}": block for n, block in enumerate(states.blocks, 1)}
            hand += blocks[self._least_dealt(section, list(blocks), 1)[0]]
        hand += self._least_dealt(section, list(states.pool), states.draw)
        hand = list(dict.fromkeys(hand))
        if states.shuffle:
            self.random.shuffle(hand)
        self.hands[section] = hand
        return hand

    def _least_dealt(self, section: str, names: list[str], count: int) -> list[str]:
        self.random.shuffle(names)
        names.sort(key=lambda name: self.tally[f"{section}/{name}"])
        self.dealt += [f"{section}/{name}" for name in names[:count]]
        return names[:count]
