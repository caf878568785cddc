from django.apps import AppConfig


class PanelsConfig(AppConfig):
    name = "elicitation.panels"

    def ready(self) -> None:
        from elicitation.interviews.signals import valuations_derived
        from elicitation.panels.actions.marking import vet_valuations

        valuations_derived.connect(vet_valuations)
