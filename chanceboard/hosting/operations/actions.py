from django.db.models.functions import Now

from chanceboard.hosting.operations.models import Heartbeat


def record_heartbeat(*, queue: str) -> None:
    Heartbeat.objects.bulk_create(
        [Heartbeat(queue=queue, received=Now())],
        update_conflicts=True,
        update_fields=["received"],
        unique_fields=["queue"],
    )


def forget_heartbeats() -> None:
    """Keep the last run's workers from vouching for this one's."""
    Heartbeat.objects.all().delete()
