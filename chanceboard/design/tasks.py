from celery import shared_task

from chanceboard.design.actions.rehearsals import hand_out_rehearsal, send_for_abandoned_rehearsals


@shared_task
def sweep() -> None:
    send_for_abandoned_rehearsals()


@shared_task
def rehearse(rehearsal_id: int) -> None:
    hand_out_rehearsal(rehearsal_id=rehearsal_id)
