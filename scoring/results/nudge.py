"""Hurrying the sweep along. A request only sets a flag, so the broker can never hold one up."""

import logging
import threading
import time

from celery import current_app

from elicitation.studies.outbox import has_news

PAUSE = 0.4
"""Seconds between one process's messages. Whatever changes meanwhile shares the next."""

logger = logging.getLogger(__name__)

_started = threading.Lock()


def start_nudging(**_: object) -> None:
    """Only a process that serves requests gets the thread. A command would end before it sent."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_nudge_for_ever, name="nudge", daemon=True).start()


def _nudge_for_ever() -> None:
    while has_news.wait():
        has_news.clear()
        send_nudge()
        time.sleep(PAUSE)


def send_nudge() -> None:
    try:
        # It expires so that a backlog never stands before the heartbeat.
        current_app.send_task("scoring.results.tasks.sweep", expires=2, ignore_result=True)
    except Exception as error:  # Each transport has errors of its own.
        logger.info("The broker took no nudge, so the next sweep will do the work: %r", error)
