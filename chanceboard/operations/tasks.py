from celery import shared_task

from chanceboard.operations.actions import record_heartbeat


@shared_task
def heartbeat() -> None:
    # The slow queue sends none: it may rightly be busy for minutes.
    record_heartbeat(queue="live")
