from celery import shared_task

from chanceboard.design.actions.rehearsals import run_rehearsal


@shared_task
def rehearse(rehearsal_id: int) -> None:
    run_rehearsal(rehearsal_id=rehearsal_id)
