from celery import shared_task

from designer.actions.rehearsals import hand_out_rehearsal, send_for_abandoned_rehearsals


# A task keeps its released name, since a broker may hold messages through an upgrade.
@shared_task(name="chanceboard.design.tasks.sweep")
def sweep() -> None:
    send_for_abandoned_rehearsals()


@shared_task(name="chanceboard.design.tasks.rehearse")
def rehearse(rehearsal_id: int) -> None:
    hand_out_rehearsal(rehearsal_id=rehearsal_id)
