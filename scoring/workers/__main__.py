"""A job's process: it performs the assignments that its worker sends, one after another."""

import faulthandler
import os
import pickle
import shutil
import sys
import tempfile
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

import django

from scoring.workers.assignments import Assignment
from scoring.workers.attempts import TIME_LIMIT, Message, Signal, report_to


def main(folder: str) -> None:
    # The pipes leave the standard streams, so that nothing that is printed can get into them. On
    # Windows, a read that waits on standard input would also hold up the loading of libraries.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tempfile.tempdir = folder
    django.setup()

    def send(message: Message) -> None:
        # If the worker has gone, the other thread is about to end this process.
        with suppress(OSError):
            outgoing.write(pickle.dumps(message))
            outgoing.flush()

    report_to(send)
    assignments: SimpleQueue[Assignment] = SimpleQueue()
    threading.Thread(target=_receive, args=(incoming, assignments, folder), daemon=True).start()
    while True:
        assignment = assignments.get()
        send(Signal.ASSIGNMENT_BEGAN)
        # In case the worker is gone. This timer needs no interpreter lock, which C code may hold.
        faulthandler.dump_traceback_later(TIME_LIMIT.total_seconds() + 60, exit=True)
        assignment.perform()
        faulthandler.cancel_dump_traceback_later()
        send(Signal.ASSIGNMENT_ENDED)


def _receive(incoming: IO[bytes], assignments: SimpleQueue[Assignment], folder: str) -> None:
    """The pipe closes when the worker ends, however it ends, and this process goes with it."""
    try:
        while True:
            assignments.put(pickle.load(incoming))
    except EOFError:
        pass
    except Exception:
        sys.excepthook(*sys.exc_info())
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    main(sys.argv[1])
