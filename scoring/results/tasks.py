"""Messages carry nothing. The database says what is due, so a lost or repeated one is harmless."""

from celery import shared_task

from scoring.results.actions.jobs import note_interrupted_jobs, run_due_jobs
from scoring.results.actions.refitting import refit_due_studies
from scoring.results.queries.due import due_jobs


@shared_task
def sweep() -> None:
    refit_due_studies(then=_wake_slow_worker)
    note_interrupted_jobs()
    _wake_slow_worker()


@shared_task
def work_slowly() -> None:
    run_due_jobs()


def _wake_slow_worker() -> None:
    if due_jobs().exists():
        work_slowly.apply_async(queue="slow", expires=4)
