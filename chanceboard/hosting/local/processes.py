"""Starting, finding and ending an installation's processes, on each operating system."""

import os
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil

# Ctrl-C must reach the supervisor alone, which then stops the others in the right order.
OWN_GROUP: dict[str, Any]
if sys.platform == "win32":
    OWN_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP = {"start_new_session": True}

# Each child and its descendants carry this variable. Unlike a saved process id, it cannot come
# to mean somebody else's process.
MARK = "CHANCEBOARD_PROCESS"
LARGEST_LOG = 10_000_000


def label_of(folder: Path) -> str:
    """A name for this very folder: it survives a rename, and a copy does not share it."""
    status = folder.stat()
    return f"chanceboard-{status.st_dev:x}-{status.st_ino:x}-"


def marked(prefix: str) -> list[psutil.Process]:
    """The processes whose mark begins with `prefix`."""
    return [
        process
        for process in psutil.process_iter(["environ"])
        if (process.info["environ"] or {}).get(MARK, "").startswith(prefix)
        and process.pid != os.getpid()
    ]


def is_alive(process: psutil.Process) -> bool:
    # In a container nothing may collect an orphan, which then stays listed for ever as a zombie.
    # But Linux says "zombie" once the first thread has ended, while others may still hold a port.
    try:
        return process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        )
    except psutil.NoSuchProcess:
        return False


def end(processes: Iterable[psutil.Process], *, patience: float = 0) -> None:
    """Give the processes `patience` seconds to end, then kill them and see them gone."""
    for process in (left := _wait(list(processes), patience)):
        with suppress(psutil.NoSuchProcess):
            process.kill()
    _wait(left, 5)


def _wait(processes: list[psutil.Process], seconds: float) -> list[psutil.Process]:
    deadline = time.monotonic() + seconds
    while (processes := list(filter(is_alive, processes))) and time.monotonic() < deadline:
        time.sleep(0.02)
    return processes


def open_log(log: Path) -> IO[bytes]:
    if log.exists() and log.stat().st_size > LARGEST_LOG:
        log.replace(log.with_suffix(".old.log"))
    return log.open("ab")


def last_lines(log: Path) -> str:
    lines = log.read_text("utf-8", errors="replace").splitlines()[-12:]
    return "\n".join([f"The end of {log}:", *lines])
