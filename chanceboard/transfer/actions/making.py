"""The slow worker's part in an export."""

import logging
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from chanceboard.transfer.actions.storing import store_file
from chanceboard.transfer.models import PENDING, Export
from chanceboard.transfer.writing import write_export
from elicitation.errors import InputError
from scoring.results.locks import Lock, claimed

MOST_ATTEMPTS = 3
REPORT_EVERY = 0.5
GAVE_UP = "The server could not finish this export, and its log says why. CSV needs the least room."

logger = logging.getLogger(__name__)


class _Unwanted(BaseException):
    """It was erased or deleted. No handler of failed fits may catch this."""


def make_pending_exports() -> None:
    for pk in Export.objects.filter(PENDING).order_by("pk").values_list("pk", flat=True):
        # A job's lock, so that whoever waits for a slow fit sees that the worker is busy.
        with claimed(Lock.JOB, -pk) as mine:
            if mine and (export := Export.objects.filter(PENDING, pk=pk).first()):
                _make(export)


def _make(export: Export) -> None:
    this = Export.objects.filter(PENDING, pk=export.pk)
    if export.attempts >= MOST_ATTEMPTS:
        this.update(failure=GAVE_UP)
        return
    # Counted beforehand, so that an export which kills its worker is not tried for ever.
    this.update(attempts=export.attempts + 1, percent=0)
    reported = time.monotonic()

    def progress(done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() - reported >= REPORT_EVERY:
            if not this.update(percent=min(99, 100 * done // total)):
                raise _Unwanted
            reported = time.monotonic()

    try:
        with TemporaryDirectory(prefix="chanceboard-export-") as folder:
            path = Path(folder, f"export{export.suffix}")
            write_export(path, export.study, export.wanted, progress)
            store_file(export=export, path=path)
    except InputError as error:
        this.update(failure=str(error))
    except _Unwanted:
        logger.info("Export %s is no longer wanted", export.pk)
