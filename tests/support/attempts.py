"""Seeing a job as its worker does, without starting a process."""

import pickle
from unittest.mock import patch

import pytest

from scoring.workers import attempts


class _Killed(BaseException):
    pass


def attempt_of(work, *, depth=1):
    """Run `work`, and kill it as its attempt begins. Gives the worker's copy of that attempt.

    With a depth of 2, it is the first attempt inside another.
    """
    begun = []

    def send(message):
        if isinstance(message, attempts.Began):
            begun.append(pickle.loads(pickle.dumps(message.attempt)))
            if len(begun) == depth:
                raise _Killed

    with patch.object(attempts, "_send", send), pytest.raises(_Killed):
        work()
    return begun[-1]
