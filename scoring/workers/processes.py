"""The worker's side of a job's process: starting it, hearing from it and ending it."""

import logging
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from scoring.workers.assignments import Assignment
from scoring.workers.attempts import JobAttempt, Message, Signal

_FOLDER_PREFIX = "chanceboard-job-"

logger = logging.getLogger(__name__)


class Watch(NamedTuple):
    attempt: JobAttempt
    deadline: float


class JobProcess:
    """It takes a second or so to start, and is therefore kept for the next assignment."""

    def __init__(self, on_message: Callable[[], None]) -> None:
        self.assignment: Assignment | None = None
        self.has_begun = False
        self.since = time.monotonic()
        """When it was given its assignment, or began it, or ended it."""
        self.watches: list[Watch] = []
        """The outermost first."""
        self._messages: deque[Message] = deque()
        # A killed process cannot remove its temporary files, which may hold people's answers.
        self._folder = tempfile.mkdtemp(prefix=f"{_FOLDER_PREFIX}{os.getpid()}-")
        # Not a fork, which Windows lacks, and which would share this process's connections.
        command = [sys.executable, "-P", "-m", "scoring.workers", self._folder]
        try:
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except OSError:
            shutil.rmtree(self._folder)
            raise
        threading.Thread(target=self._listen, args=(on_message,), daemon=True).start()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.since

    def give(self, assignment: Assignment) -> None:
        self.assignment, self.has_begun, self.since = assignment, False, time.monotonic()
        assert self._process.stdin
        # If it has died, the end of its messages says so.
        with suppress(OSError):
            self._process.stdin.write(pickle.dumps(assignment))
            self._process.stdin.flush()

    def messages(self) -> Iterator[Message]:
        while self._messages:
            yield self._messages.popleft()

    def kill(self) -> int:
        """Gives its exit status."""
        self._process.kill()
        status = self._process.wait()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        shutil.rmtree(self._folder, ignore_errors=True)
        return status

    def _listen(self, on_message: Callable[[], None]) -> None:
        assert self._process.stdout
        try:
            with self._process.stdout as pipe, suppress(EOFError):
                while True:
                    self._messages.append(pickle.load(pipe))
                    on_message()
        except Exception:
            logger.exception("A job's process sent something that cannot be read")
        self._messages.append(Signal.PROCESS_ENDED)
        on_message()


def remove_abandoned_folders() -> None:
    """Those of workers that were killed along with their jobs. Call it before starting any job."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_FOLDER_PREFIX}*"):
        worker = folder.name.removeprefix(_FOLDER_PREFIX).partition("-")[0]
        # In a restarted container, the new worker has the old one's process id.
        if worker.isdecimal() and (
            int(worker) == os.getpid() or not psutil.pid_exists(int(worker))
        ):
            shutil.rmtree(folder, ignore_errors=True)
