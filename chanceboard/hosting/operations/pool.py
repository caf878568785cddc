"""How the connection pools behave while PostgreSQL restarts."""

import logging
import time

from psycopg_pool.base import AttemptWithBackoff

QUIET_SECONDS = 5


class _Sparingly(logging.Filter):
    """Lets each kind of message through now and then, as every failed attempt logs one."""

    def __init__(self) -> None:
        super().__init__()
        self._quiet_until: dict[object, float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        now = time.monotonic()
        if now < self._quiet_until.get(record.msg, 0):
            return False
        self._quiet_until[record.msg] = now + QUIET_SECONDS
        return True


def retry_briskly() -> None:
    # A pool would sleep 1, 2 and 4 s as it meets each dead connection, and as long between
    # attempts to reconnect. It has no option for this.
    AttemptWithBackoff.INITIAL_DELAY, AttemptWithBackoff.DELAY_BACKOFF = 0.02, 1.25
    logging.getLogger("psycopg.pool").addFilter(_Sparingly())
