from django.apps import AppConfig

from elicitation.studies.signals import answers_erased


class TransferConfig(AppConfig):
    name = "chanceboard.transfer"

    def ready(self) -> None:
        from chanceboard.transfer.actions.queueing import dismiss_finished_imports
        from chanceboard.transfer.actions.storing import erase_exports
        from elicitation.interviews.models import Import

        answers_erased.connect(erase_exports)
        answers_erased.connect(dismiss_finished_imports, sender=Import)
