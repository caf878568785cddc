"""All that interviews need from fieldwork, which imports them and installs these as it starts."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db.models import QuerySet

from elicitation.interviews.models import Interview
from elicitation.protocols.replay import Replay
from elicitation.studies.models import Study


class Hooks(NamedTuple):
    has_room: Callable[[Interview], bool]
    """Whether a place is free for these screening answers. Entrants wait in line meanwhile."""
    completed: Callable[[Interview, Replay], None]
    """Called in the transaction that completes an interview, and when one is rebuilt."""
    redirect_url: Callable[[Interview], str | None]
    """Where to send someone whose self-completed interview has ended."""
    signed_copy: Callable[[Interview], str]
    """What a device must keep for a restored server to recreate the interview."""
    signed_protocol: Callable[[int], str]
    """The same for a protocol version, by its id."""
    raking_weights: Callable[[Study, bool], dict[str, float]]
    """By respondent, for the live mode or the test mode."""
    disposed_interviews: Callable[[Study, bool], QuerySet[Any]]
    """A mode's interviews, each with its `disposition`."""
    left_out_interviews: Callable[[Study, bool], QuerySet[Interview]]
    """Those of a mode whose answers do not count."""


_installed: list[Hooks] = []


def install(given: Hooks) -> None:
    _installed[:] = [given]


def hooks() -> Hooks:
    return _installed[0]
