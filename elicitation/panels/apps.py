from django.apps import AppConfig


class PanelsConfig(AppConfig):
    name = "elicitation.panels"

    def ready(self) -> None:
        from elicitation.interviews.seat_hooks import SeatHooks, install
        from elicitation.interviews.signals import valuations_derived
        from elicitation.panels.actions.marking import vet_valuations
        from elicitation.panels.actions.merging import merge_branches
        from elicitation.panels.queries.former_devices import former_device

        valuations_derived.connect(vet_valuations)
        install(SeatHooks(former_device=former_device, merge_branches=merge_branches))
