"""How far an interview has got, remembered between syncs so that its log is not replayed again."""

from collections import OrderedDict
from contextlib import suppress
from typing import NamedTuple
from uuid import UUID

from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.procedures.events import Event
from elicitation.protocols.replay import Replay
from elicitation.sync.actions.deriving import Derivation

MOST_REMEMBERED = 1000


class ReplayedLog(NamedTuple):
    log: list[Event]
    replay: Replay
    derivation: Derivation


_remembered: OrderedDict[UUID, tuple[str, ReplayedLog]] = OrderedDict()


def take_progress(interview: Interview, revision: str) -> ReplayedLog:
    """The caller holds the interview's lock, and is free to change what it gets.

    Whatever touches the log or the plan also updates the interview's row. So a write by another
    process, or a transaction that was rolled back, shows as a different revision.
    """
    known_at, known = _remembered.pop(interview.pk, (None, None))
    if known and known_at == revision:
        return known
    interview.refresh_from_db(fields=["plan"])
    log = log_of(interview)
    replay = replay_of(interview, log)
    return ReplayedLog(log, replay, Derivation.of(replay))


def remember_progress(interview: Interview, revision: str, progress: ReplayedLog) -> None:
    if interview.status != Interview.Status.IN_PROGRESS:
        return
    _remembered[interview.pk] = (revision, progress)
    if len(_remembered) > MOST_REMEMBERED:
        with suppress(KeyError):
            _remembered.popitem(last=False)
