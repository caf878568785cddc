"""Whether each part of the installation answers."""

from datetime import timedelta

from celery import current_app
from django.db import DatabaseError
from django.db.models.functions import Now

from chanceboard.hosting.operations.models import Heartbeat

# Heartbeats are sent every 2 s, and a worker that is busy with a fit records its own.
LONGEST_SILENCE = timedelta(seconds=10)


def health() -> dict[str, str]:
    """Each part's state: "ok", "down", or "unknown" where another's fault hides it."""
    broker = "ok" if broker_answers() else "down"
    try:
        heard = Heartbeat.objects.filter(
            queue="live", received__gt=Now() - LONGEST_SILENCE
        ).exists()
    except DatabaseError:
        return {"database": "down", "broker": broker, "worker": "unknown"}
    silent = "down" if broker == "ok" else "unknown"
    return {"database": "ok", "broker": broker, "worker": "ok" if heard else silent}


def broker_answers() -> bool:
    # A new connection, because a pooled one says "connected" long after the broker has gone.
    try:
        with current_app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception:  # Each transport has errors of its own.
        return False
    return True
