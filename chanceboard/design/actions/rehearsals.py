"""Asking for a rehearsal, and the slow queue's work on it."""

import logging
import time

from celery import current_app
from django.contrib.auth.models import User
from django.db import transaction

from chanceboard.design.drafting.documents import document_of
from chanceboard.design.models import Rehearsal
from chanceboard.design.rehearsing.report import rehearse
from elicitation.protocols.protocol import Protocol
from elicitation.studies.actions import audit
from elicitation.studies.models import Study

REPORT_EVERY = 0.5

logger = logging.getLogger(__name__)


class _Replaced(BaseException):
    """A newer rehearsal has been asked for. No handler of failed fits may catch this."""


@transaction.atomic
def start_rehearsal(
    *, study: Study, protocol: Protocol, respondents: int, noise: float, by: User | None
) -> None:
    """It takes the place of the last one, which stops if it is still running."""
    Study.objects.select_for_update(no_key=True).get(pk=study.pk)
    Rehearsal.objects.filter(study=study).delete()
    rehearsal = Rehearsal.objects.create(
        study=study, document=document_of(protocol), respondents=respondents, noise=noise
    )
    detail = f"{respondents} simulated respondents"
    audit(study=study, by=by, action="Started a rehearsal", detail=detail)
    transaction.on_commit(lambda: _send(rehearsal.pk))


def _send(rehearsal_id: int) -> None:
    try:
        task = "chanceboard.design.tasks.rehearse"
        current_app.send_task(task, args=[rehearsal_id], queue="slow", ignore_result=True)
    except Exception as error:  # Each transport has errors of its own.
        logger.warning("The broker did not take rehearsal %s: %r", rehearsal_id, error)
        failure = "The server's work queue did not answer. Try again in a moment."
        Rehearsal.objects.filter(pk=rehearsal_id).update(failure=failure)


def run_rehearsal(*, rehearsal_id: int) -> None:
    this = Rehearsal.objects.filter(pk=rehearsal_id, report__isnull=True)
    if not (rehearsal := this.first()):
        return
    due = 0.0

    def progress(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + REPORT_EVERY
            if not this.update(percent=int(100 * share)):
                raise _Replaced

    try:
        report = rehearse(
            Protocol.model_validate(rehearsal.document),
            respondents=rehearsal.respondents,
            noise=rehearsal.noise,
            progress=progress,
        )
    except _Replaced:
        return
    except Exception:
        this.update(failure="The rehearsal stopped on an error, which is in the server's log.")
        raise
    this.update(percent=100, report=report.model_dump(mode="json"))
