from django.apps import AppConfig

from elicitation.studies.signals import answers_erased


class TransferConfig(AppConfig):
    name = "chanceboard.transfer"

    def ready(self) -> None:
        from chanceboard.transfer.actions.storing import erase_exports

        answers_erased.connect(erase_exports)
