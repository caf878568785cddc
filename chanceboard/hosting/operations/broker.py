"""The queue that lives in PostgreSQL when no other broker is named."""

from importlib.metadata import version
from importlib.resources import files

from django.conf import settings
from django.db import connections, transaction


def install_queue(*, using: str, **_: object) -> None:
    """Load PGMQ as plain SQL, since the embedded server has no extensions.

    This is no migration because the SQL must match the installed client. An upgrade drops the
    waiting messages, which only repeat what the outbox holds.
    """
    if settings.CELERY_BROKER_URL != "pgmq://":
        return
    wanted = f"Chanceboard's queue, pgmq {version('pgmq')}"
    with transaction.atomic(using), connections[using].cursor() as cursor:
        cursor.execute(
            "SELECT obj_description(oid, 'pg_namespace') FROM pg_namespace WHERE nspname = 'pgmq'"
        )
        if found := cursor.fetchone():
            ours = (found[0] or "").startswith("Chanceboard's queue")
            if found[0] == wanted or not ours:
                return
            cursor.execute("DROP SCHEMA pgmq CASCADE")
        cursor.execute(files("pgmq").joinpath("sql/pgmq.sql").read_text("utf-8"))
        cursor.execute("COMMENT ON SCHEMA pgmq IS %s", [wanted])


def release_unfinished_tasks() -> None:
    """Offer again the tasks that stopped workers had taken. No worker may be running.

    Left alone, PGMQ would hide each of them for half an hour.
    """
    with connections["default"].cursor() as cursor:
        cursor.execute("SELECT queue_name FROM pgmq.meta")
        for (queue,) in cursor.fetchall():
            table = connections["default"].ops.quote_name(f"q_{queue}")
            cursor.execute(f"UPDATE pgmq.{table} SET vt = now() WHERE read_ct > 0")
