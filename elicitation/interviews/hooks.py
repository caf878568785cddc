"""All that interviews need from fieldwork, which imports them and installs these as it starts."""

from collections.abc import Callable
from typing import NamedTuple

from elicitation.interviews.models import Interview
from elicitation.protocols.replay import Replay


class Hooks(NamedTuple):
    has_room: Callable[[Interview], bool]
    """Whether a place is free for these screening answers. Entrants wait in line meanwhile."""
    completed: Callable[[Interview, Replay], None]
    """Called in the transaction that completes an interview, and when one is rebuilt."""
    redirect_url: Callable[[Interview], str | None]
    """Where to send someone whose self-completed interview has ended."""


_installed: list[Hooks] = []


def install(given: Hooks) -> None:
    _installed[:] = [given]


def hooks() -> Hooks:
    return _installed[0]
