from celery import shared_task

from chanceboard.hosting.operations.actions import record_heartbeat


# A task keeps its released name, since a broker may hold messages through an upgrade.
@shared_task(name="chanceboard.operations.tasks.heartbeat")
def heartbeat() -> None:
    # The slow queue sends none: it may rightly be busy for minutes.
    record_heartbeat(queue="live")
