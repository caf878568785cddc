"""What a chart shows."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

Numbers = Sequence[float | None]

WIDTH = 600
MOST_TICKS = 50


@dataclass(frozen=True)
class Layer:
    kind: Literal["dots", "joined", "line", "dashes", "bars", "band"]
    x: Numbers
    y: Numbers = ()
    low: Numbers = ()
    high: Numbers = ()
    """With `low`, a band's edges or the ends of each dot's interval."""
    label: str = ""


class AxisGroup(NamedTuple):
    label: str
    first: int
    last: int


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    layers: Sequence[Layer]
    ticks: Sequence[str] = ()
    """Names for x = 0, 1, 2, …, where x is not a quantity."""
    groups: Sequence[AxisGroup] = ()
    sideways: bool = False
    """The ticks run down the side, where long names fit."""
    diagonal: bool = False
    rule: tuple[float, str] | None = None
    """A labelled line at one value of y."""
    spans: Sequence[float] = ()
    """Values that the y axis must reach."""

    @property
    def upright(self) -> int:
        """The length of the longest tick's name, if the names fit only when turned on end."""
        longest = min(max(map(len, self.ticks), default=0), 24)
        crowded = len(self.ticks) * (longest + 1) > 66
        return longest if crowded and not self.groups and len(self.ticks) <= MOST_TICKS else 0

    @property
    def height(self) -> int:
        if self.sideways:
            return 80 + 30 * max(len(self.ticks), 2) + (24 if len(self.layers) > 1 else 0)
        return 420 if self.diagonal else 330 + 20 * (len(self.layers) // 3) + 5 * self.upright

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:24]
