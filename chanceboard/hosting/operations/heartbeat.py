"""How a worker or the scheduler shows that it is alive, even in the middle of a long task."""

import logging
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import bootsteps, signals
from django.db import Error, connection

from chanceboard.hosting.operations.probe import HEARTBEAT_FILE

SECONDS = 1

logger = logging.getLogger(__name__)
_finished: dict[str, threading.Event] = {}


def touch(**_: object) -> None:
    """Leave a sign for a container's health check, if one was asked for."""
    if path := os.environ.get(HEARTBEAT_FILE):
        with suppress(OSError):
            Path(path).touch()


class IdleHeartbeat(bootsteps.StartStopStep):
    requires = ("celery.worker.components:Timer",)

    def start(self, parent: Any) -> None:
        parent.timer.call_repeatedly(SECONDS, touch)


@signals.beat_init.connect
def _beat_with_each_message(**_: object) -> None:
    signals.after_task_publish.connect(touch)


@signals.task_prerun.connect
def _begin(task_id: str, task: Any, **_: object) -> None:
    is_live = (task.request.delivery_info or {}).get("routing_key") == "live"
    finished = _finished[task_id] = threading.Event()
    threading.Thread(target=_beat_until, args=(finished, is_live), daemon=True).start()


@signals.task_postrun.connect
def _end(task_id: str, **_: object) -> None:
    _finished.pop(task_id).set()


def _beat_until(finished: threading.Event, is_live: bool) -> None:
    """Heartbeat messages wait behind a long fit, so the busy worker vouches for itself."""
    from chanceboard.hosting.operations.actions import record_heartbeat

    while not finished.wait(SECONDS):
        touch()
        try:
            if is_live:
                record_heartbeat(queue="live")
        except Error as error:
            logger.info("No heartbeat was recorded: %s", error)
        finally:
            connection.close()
