"""Messages carry nothing. The database says what is due, so a lost or repeated one is harmless."""

from celery import shared_task

from chanceboard.transfer.actions.loading import (
    load_pending_imports,
    note_interrupted_imports,
    pending_imports,
)
from chanceboard.transfer.actions.making import make_pending_exports, note_interrupted_exports
from chanceboard.transfer.actions.queueing import expire_imports
from chanceboard.transfer.actions.storing import delete_expired
from chanceboard.transfer.models import PENDING, Export


@shared_task
def sweep() -> None:
    delete_expired()
    expire_imports()
    if Export.objects.filter(PENDING).exists():
        note_interrupted_exports()
        make_exports.apply_async(queue="slow", expires=4)
    if pending_imports().exists():
        note_interrupted_imports()
        load_imports.apply_async(queue="slow", expires=4)


@shared_task
def make_exports() -> None:
    make_pending_exports()


@shared_task
def load_imports() -> None:
    load_pending_imports()
