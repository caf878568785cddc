"""A piece of work that is due, and the lane in which it waits."""

import logging
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import connection

logger = logging.getLogger(__name__)


class Lane(NamedTuple):
    """Work in one lane never waits for work in another to end."""

    name: str
    places: int
    """How many of its assignments may run at once."""


REFITS = Lane("live refits", 3)
SLOW_FITS = Lane("slow fits", 2)
RESAMPLING = Lane("bootstraps and checks", 2)
REQUESTS = Lane("imports, exports and rehearsals", 2)


@dataclass(frozen=True)
class Assignment:
    """It may be out of date by its turn, so its action must check that the work is still due."""

    lane: Lane
    owner: Hashable
    """Usually a study's id. An owner has one place in a lane at a time."""
    action: Callable[..., None]
    """A function at the top of a module, so that another process can find it."""
    arguments: tuple[tuple[str, Hashable], ...]
    then: Callable[[], None] | None = field(default=None, compare=False)
    """What the worker does once the action has returned."""

    def __str__(self) -> str:
        given = ", ".join(f"{name}={value}" for name, value in self.arguments)
        return f"{self.action.__name__}({given})"

    def perform(self) -> None:
        try:
            self.action(**dict(self.arguments))
        except Exception:
            logger.exception("%s did not finish", self)
        finally:
            # The pool then checks the connection before the next action gets it.
            if not connection.in_atomic_block:
                connection.close()


def assign(
    lane: Lane,
    owner: Hashable,
    action: Callable[..., None],
    *,
    then: Callable[[], None] | None = None,
    **arguments: Hashable,
) -> Assignment:
    return Assignment(lane, owner, action, tuple(arguments.items()), then)
