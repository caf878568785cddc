"""The thread in a worker that gives assignments to processes, and ends those that must stop."""

import logging
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

from celery import current_app
from django.db import Error, connection

from scoring.workers.assignments import Assignment
from scoring.workers.attempts import Began, Call, Cause, Signal
from scoring.workers.processes import JobProcess, Watch, remove_abandoned_folders
from scoring.workers.turns import Turns

LOOK_EVERY = 0.25
ASK_EVERY = 1
"""Seconds between asking whether running work is still wanted."""
LONGEST_START = 300
"""Seconds for a process to start and to claim its work."""
LONGEST_IDLE = 60
"""Seconds for which a process is kept with nothing to do, unless it is the only one."""

logger = logging.getLogger(__name__)


def hand_out(assignments: Iterable[Assignment]) -> None:
    """In a worker's task this returns at once. Elsewhere it does the work, with no time limit."""
    if current_app.current_worker_task:
        _own_dispatcher().offer(assignments)
    else:
        for assignment in assignments:
            assignment.perform()


@cache
def _own_dispatcher() -> "Dispatcher":
    remove_abandoned_folders()
    return Dispatcher()


class Dispatcher:
    """Only `offer` and `close` are for other threads."""

    def __init__(self) -> None:
        self._offered: deque[Assignment] = deque()
        self._turns = Turns()
        self._processes: list[JobProcess] = []
        self._woken = threading.Event()
        self._asked = 0.0
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="dispatcher", daemon=True)
        self._thread.start()

    def offer(self, assignments: Iterable[Assignment]) -> None:
        self._offered.extend(list(assignments))
        self._woken.set()

    def close(self) -> None:
        self._closed = True
        self._woken.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._closed:
            busy = self._turns or any(process.assignment for process in self._processes)
            self._woken.wait(LOOK_EVERY if busy else LONGEST_IDLE)
            self._woken.clear()
            for process in list(self._processes):
                with _surviving():
                    self._hear(process)
                    self._enforce_limits(process)
            with _surviving():
                self._start_next()
            with _surviving():
                self._stop_unwanted()
        for process in self._processes:
            process.kill()

    def _hear(self, process: JobProcess) -> None:
        for message in process.messages():
            match message:
                case Signal.ASSIGNMENT_BEGAN:
                    process.has_begun, process.since = True, time.monotonic()
                case Began(attempt, limit):
                    process.watches.append(Watch(attempt, time.monotonic() + limit.total_seconds()))
                case Call(function):
                    with _surviving():
                        function()
                case Signal.ATTEMPT_ENDED:
                    # An assignment that found nothing due says nothing of how long its work takes.
                    if process.assignment and len(process.watches) == 1:
                        self._turns.note_length(process.assignment, process.seconds)
                    process.watches.pop()
                case Signal.ASSIGNMENT_ENDED:
                    ended, process.assignment = process.assignment, None
                    process.since = time.monotonic()
                    if ended and ended.then:
                        with _surviving():
                            ended.then()
                case Signal.PROCESS_ENDED:
                    self._stop(process, Cause.DIED, next(reversed(process.watches), None))

    def _enforce_limits(self, process: JobProcess) -> None:
        if process not in self._processes:
            return
        overdue = [watch for watch in process.watches if time.monotonic() > watch.deadline]
        if overdue:
            self._stop(process, Cause.TOO_LONG, overdue[0])
        elif process.assignment is None:
            if process.seconds > LONGEST_IDLE and len(self._processes) > 1:
                self._processes.remove(process)
                process.kill()
        elif not process.watches and process.seconds > LONGEST_START:
            self._stop(process, Cause.TOO_LONG, None)

    def _start_next(self) -> None:
        while self._offered:
            self._turns.add([self._offered.popleft()])
        running = {
            process.assignment: process.seconds if process.has_begun else 0
            for process in self._processes
            if process.assignment
        }
        if assignment := self._turns.take(running):
            if all(process.assignment for process in self._processes):
                self._processes.append(JobProcess(self._woken.set))
            next(each for each in self._processes if not each.assignment).give(assignment)

    def _stop_unwanted(self) -> None:
        if time.monotonic() - self._asked < ASK_EVERY:
            return
        self._asked = time.monotonic()
        # Quick work is left to end by itself, which spares a query and the start of a process.
        for process in [each for each in self._processes if each.seconds > ASK_EVERY]:
            if watch := next((w for w in process.watches if not w.attempt.is_wanted()), None):
                self._stop(process, Cause.UNWANTED, watch)

    def _stop(self, process: JobProcess, cause: Cause, watch: Watch | None) -> None:
        self._processes.remove(process)
        status = process.kill()
        if not (assignment := process.assignment):
            return
        self._turns.note_length(assignment, process.seconds)
        if cause == Cause.DIED:
            logger.error("The process of %s died, with status %s", assignment, status)
        elif cause == Cause.TOO_LONG:
            logger.warning("%s was stopped at its time limit", assignment)
        if watch:
            watch.attempt.record_stop(cause)


@contextmanager
def _surviving() -> Iterator[None]:
    """Nothing may end the thread, or a worker that seems healthy would do no more work."""
    try:
        yield
    except Error as error:
        logger.warning("The database did not answer the worker: %s", error)
    except Exception:
        logger.exception("The worker met a fault while watching its jobs")
    finally:
        connection.close()
