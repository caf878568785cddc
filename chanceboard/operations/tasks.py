from celery import shared_task
from celery.signals import beat_init

from chanceboard.operations.actions import record_heartbeat


@shared_task
def heartbeat() -> None:
    # The slow queue sends none: it may rightly be busy for minutes.
    record_heartbeat(queue="live")


@beat_init.connect
def send_first_heartbeat(**_: object) -> None:
    """Spare a starting server the wait for the schedule's first tick."""
    heartbeat.delay()
