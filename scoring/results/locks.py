"""PostgreSQL's advisory locks. One goes with its connection, so a dead worker holds nothing."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from django.db import Error, connection
from django.db.models import Q
from django.db.models.expressions import RawSQL

_HELD = (
    "SELECT objid::bigint FROM pg_locks JOIN pg_database ON database = pg_database.oid "
    "WHERE locktype = 'advisory' AND classid = %s AND datname = current_database()"
)


class Lock(IntEnum):
    STUDY = 0x43420001
    JOB = 0x43420002
    EXPORT = 0x43420003
    IMPORT = 0x43420004
    REHEARSAL = 0x43420005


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
        cursor.execute(_HELD, [int(lock)])
        return cursor.fetchone() is not None


def unclaimed(lock: Lock) -> Q:
    """The rows, claimed by their primary key, that no living process is working on."""
    return ~Q(pk__in=RawSQL(_HELD, [int(lock)]))
