"""The program that runs pyreadstat for `dataset_process`. It imports nothing of ours."""

import faulthandler
import os
import pickle
import signal
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

_MOST_SECONDS_READING = 300
_MOST_SECONDS_IDLE = 60


def serve() -> None:
    """Answer each request on standard input with what was read, or with the error's words."""
    # Ctrl+C reaches the whole process group, and is for the parent to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Anything that the library prints must not pass for a reply.
    import pyreadstat

    readers: dict[str, Any] = {"Stata": pyreadstat.read_dta, "SPSS": pyreadstat.read_sav}

    def reply(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    reply("ready")
    while True:
        # This timer ends the process even while it is stuck in the library's C.
        faulthandler.dump_traceback_later(_MOST_SECONDS_IDLE, exit=True)
        try:
            program, path, options = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        faulthandler.dump_traceback_later(_MOST_SECONDS_READING, exit=True)
        try:
            with Path(path).open("rb") as file:
                data, about = readers[program](file, **options)
        except Exception as error:  # A damaged file makes the library raise almost anything.
            reply(str(error) or type(error).__name__)
        else:
            reply((data, SimpleNamespace(**vars(about))))


if __name__ == "__main__":
    serve()
