"""Messages carry nothing. The database says what is due, so a lost or repeated one is harmless."""

from celery import shared_task

from chanceboard.transfer.actions.making import make_pending_exports
from chanceboard.transfer.actions.storing import delete_expired
from chanceboard.transfer.models import PENDING, Export


@shared_task
def sweep() -> None:
    delete_expired()
    if Export.objects.filter(PENDING).exists():
        make_exports.apply_async(queue="slow", expires=4)


@shared_task
def make_exports() -> None:
    make_pending_exports()
