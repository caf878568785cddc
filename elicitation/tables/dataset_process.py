"""Reading Stata and SPSS files in a child process, because a damaged one can crash pyreadstat.

`multiprocessing` will not do: Celery's workers may not use it, and it reruns a user's script.
"""

import atexit
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

_PROGRAM = Path(__file__).with_name("dataset_child.py")


class UnreadableDatasetError(Exception):
    """Takes the library's own words, if it lived to give any."""


class _Child:
    def __init__(self) -> None:
        # -P keeps the program's folder off its path, where our `numbers` would hide Python's.
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        if self._reply() is None:
            self.stop()
            raise RuntimeError("The reader of Stata and SPSS files did not start.")

    def ask(self, request: object) -> Any:
        """None if it has ended. If not, it is kept for next time, as starting one is slow."""
        reply = None
        try:
            with suppress(OSError):
                pickle.dump(request, self._process.stdin)
                self._process.stdin.flush()
                reply = self._reply()
        finally:
            if reply is None:
                self.stop()
            else:
                _idle.setdefault(os.getpid(), []).append(self)
        return reply

    def _reply(self) -> Any:
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            return None

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._process.stdout.close()
        with suppress(OSError):
            self._process.stdin.close()


_idle: dict[int, list[_Child]] = {}
"""By the id of their parent, so that a forked worker does not share them."""


def read_dataset(program: str, path: Path, **options: object) -> Any:
    """What pyreadstat's reader for "Stata" or "SPSS" gives with these options."""
    request, reply = (program, str(path), options), None
    with suppress(KeyError, IndexError):
        reply = _idle[os.getpid()].pop().ask(request)
    # An old child may have left for want of work, or have been harmed by an earlier file.
    reply = reply or _Child().ask(request)
    if not isinstance(reply, tuple):
        raise UnreadableDatasetError(reply or "it could not be read to its end")
    return reply


@atexit.register
def _stop_idle() -> None:
    for child in _idle.pop(os.getpid(), ()):
        child.stop()
