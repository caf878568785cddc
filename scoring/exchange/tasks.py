"""Messages carry nothing. The database says what is due, so a lost or repeated one is harmless."""

from celery import shared_task

from scoring.exchange.actions.loading import (
    load_pending_imports,
    note_interrupted_imports,
    pending_imports,
)
from scoring.exchange.actions.making import make_pending_exports, note_interrupted_exports
from scoring.exchange.actions.queueing import expire_imports
from scoring.exchange.actions.storing import delete_expired
from scoring.exchange.models import PENDING, Export


# A task keeps its released name, since a broker may hold messages through an upgrade.
@shared_task(name="chanceboard.transfer.tasks.sweep")
def sweep() -> None:
    delete_expired()
    expire_imports()
    if Export.objects.filter(PENDING).exists():
        note_interrupted_exports()
        make_exports.apply_async(queue="slow", expires=4)
    if pending_imports().exists():
        note_interrupted_imports()
        load_imports.apply_async(queue="slow", expires=4)


@shared_task(name="chanceboard.transfer.tasks.make_exports")
def make_exports() -> None:
    make_pending_exports()


@shared_task(name="chanceboard.transfer.tasks.load_imports")
def load_imports() -> None:
    load_pending_imports()
