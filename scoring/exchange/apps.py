from django.apps import AppConfig

from elicitation.studies.signals import answers_erased


class ExchangeConfig(AppConfig):
    name = "scoring.exchange"
    # Tables and migrations are stored under the label.
    label = "transfer"

    def ready(self) -> None:
        from elicitation.interviews.models import Import
        from scoring.exchange.actions.queueing import dismiss_finished_imports
        from scoring.exchange.actions.storing import erase_exports

        answers_erased.connect(erase_exports)
        answers_erased.connect(dismiss_finished_imports, sender=Import)
