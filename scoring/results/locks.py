"""PostgreSQL's advisory locks. One goes with its connection, so a dead worker holds nothing."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from django.db import Error, connection


class Lock(IntEnum):
    STUDY = 0x43420001
    JOB = 0x43420002


@contextmanager
def claimed(lock: Lock, number: int) -> Iterator[bool]:
    """Gives False at once if another worker has it."""
    key = [int(lock), number % 2**31]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", key)
        (mine,) = cursor.fetchone()
    try:
        yield mine
    finally:
        if mine:
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)


def any_claimed(lock: Lock) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks JOIN pg_database ON database = pg_database.oid "
            "WHERE locktype = 'advisory' AND classid = %s AND datname = current_database()",
            [int(lock)],
        )
        return cursor.fetchone() is not None
