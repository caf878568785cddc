"""Messages carry nothing. The database says what is due, so a lost or repeated one is harmless."""

from celery import shared_task

from scoring.results.actions.jobs import run_due_jobs
from scoring.results.actions.refitting import refit_due_studies
from scoring.results.queries.due import due_jobs


@shared_task
def sweep() -> None:
    refit_due_studies()
    if due_jobs().exists():
        work_slowly.apply_async(queue="slow", expires=4)


@shared_task
def work_slowly() -> None:
    run_due_jobs()
