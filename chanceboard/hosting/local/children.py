"""The Python processes that a local server is made of."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence

from chanceboard.hosting.address import Address
from chanceboard.hosting.local.folder import DataFolder
from chanceboard.hosting.local.processes import MARK, OWN_GROUP, end, label_of, marked, open_log

CELERY = ("celery", "--quiet", "--app=chanceboard.celery")
SCHEDULER = (*CELERY, "beat")
SIMULATED_RESPONDENTS = ("chanceboard.demo",)
# The Dockerfile's command has these too.
WEB_OPTIONS = (
    "--interface=asginl",
    # Left to choose a version, Granian waits for ever on a connection that sends nothing.
    "--http=1",
    # The most connections at once. By default a few hundred stalled ones would shut others out.
    "--backpressure=4096",
    "--no-ws",
    "--log-level=warning",
)
LONGEST_WAIT_FOR_HEADERS = 60
"""The most that Granian allows, in seconds. It is also how long an idle connection is kept."""


def worker(queue: str) -> tuple[str, ...]:
    # The solo pool runs on every system, and is a single process to restart.
    alone = ("--pool=solo", "--without-mingle", "--without-gossip", "--without-heartbeat")
    return (*CELERY, "worker", f"--queues={queue}", f"--hostname={queue}@%h", *alone)


def web(address: Address) -> tuple[str, ...]:
    cores = os.cpu_count() or 1
    # One process can use only one core, which 500 people answering at once come close to filling.
    workers = 1 if sys.platform == "win32" or cores == 1 else max(2, min(4, cores // 2))
    silence = int(os.environ.get("CHANCEBOARD_SILENCE_SECONDS") or LONGEST_WAIT_FOR_HEADERS)
    return (
        "granian",
        *WEB_OPTIONS,
        f"--host={address.ip}",
        f"--port={address.port}",
        f"--workers={os.environ.get('GRANIAN_WORKERS', workers)}",
        f"--http1-header-read-timeout={1000 * min(silence, LONGEST_WAIT_FOR_HEADERS)}",
        "--workers-kill-timeout=2",
        "chanceboard.asgi:application",
    )


class Child:
    """`python -m` of some module, started at once, with its output in the folder's logs."""

    def __init__(self, name: str, command: Sequence[str], folder: DataFolder) -> None:
        self.name = name
        self.command = command
        self.log = folder.logs / f"{name}.log"
        self.mark = label_of(folder.path) + name
        self.start()

    def start(self) -> None:
        environment = os.environ | {
            MARK: self.mark,
            "CELERY_SKIP_CHECKS": "1",
            "PYTHONUNBUFFERED": "1",
        }
        with open_log(self.log) as log:
            # Celery and granian import from the working folder, so it must hold no code.
            self.process = subprocess.Popen(
                [sys.executable, "-m", *self.command],
                cwd=self.log.parent,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                **OWN_GROUP,
            )
        self.started = time.monotonic()

    def has_died(self) -> bool:
        status = self.process.poll()
        has_finished = status == 0 and self.command == SIMULATED_RESPONDENTS
        return status is not None and not has_finished

    def restart(self) -> None:
        end(marked(self.mark))
        self.start()


def stop(children: Sequence[Child]) -> None:
    """Let the children finish what they are doing, within reason.

    Killing one loses nothing: its transaction is rolled back, and its task stays in the queue.
    """
    family = [process for child in children for process in marked(child.mark)]
    for child in children:
        child.process.terminate()
    end(family, patience=2)
    for child in children:
        child.process.kill()
        child.process.wait()
        end(marked(child.mark))
