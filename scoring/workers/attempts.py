"""What an action tells the worker, so that the worker can stop it and record why."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from enum import Enum, auto
from typing import NamedTuple, Protocol

TIME_LIMIT = timedelta(minutes=30)
"""Of anything on the slow queue."""
MOST_ATTEMPTS = 3
INTERRUPTED = (
    "It was begun several times, and each time the worker stopped or met a fault. "
    "The server may be short of memory or disk, and the worker's log has details."
)


class Cause(Enum):
    """Why an attempt's process was ended."""

    TOO_LONG = auto()
    UNWANTED = auto()
    DIED = auto()


class JobAttempt(Protocol):
    """It is copied to the worker's own process, where these are called."""

    def is_wanted(self) -> bool: ...

    def record_stop(self, cause: Cause) -> None:
        """The work may have been stored just before its process was ended."""


class Unwanted(BaseException):
    """Ends work that has noticed this by itself. No handler of failed fits may catch it."""


class Began(NamedTuple):
    attempt: JobAttempt
    limit: timedelta


class Call(NamedTuple):
    function: Callable[[], object]


class Signal(Enum):
    ASSIGNMENT_BEGAN = auto()
    ATTEMPT_ENDED = auto()
    ASSIGNMENT_ENDED = auto()
    PROCESS_ENDED = auto()


Message = Began | Call | Signal

_send: Callable[[Message], None] | None = None


def report_to(send: Callable[[Message], None]) -> None:
    """A job's process calls this once. In any other process, nothing is watched."""
    global _send
    _send = send


@contextmanager
def watched(attempt: JobAttempt, limit: timedelta) -> Iterator[None]:
    """Have the worker end this process if the block outlasts `limit`, or is no longer wanted.

    A part of the block may be watched in its turn, with a shorter limit.
    """
    if _send is None:
        yield
        return
    _send(Began(attempt, limit))
    try:
        yield
    finally:
        _send(Signal.ATTEMPT_ENDED)


def outside_transaction(function: Callable[[], object]) -> None:
    """Have the worker call it on its own connection, so that pages see its effect at once."""
    if _send is None:
        function()
    else:
        _send(Call(function))


def ran_too_long(limit: timedelta = TIME_LIMIT) -> str:
    return f"It reached the limit of {limit / timedelta(minutes=1):g} minutes, and was stopped."
