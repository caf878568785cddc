from django.apps import AppConfig


class FieldworkConfig(AppConfig):
    name = "elicitation.fieldwork"

    def ready(self) -> None:
        from elicitation.fieldwork.actions.quality import store_measures
        from elicitation.fieldwork.queries.links import redirect_url
        from elicitation.fieldwork.queries.places import has_room
        from elicitation.fieldwork.queries.weights import raking_weights
        from elicitation.interviews.hooks import Hooks, install

        install(
            Hooks(
                has_room=has_room,
                completed=store_measures,
                redirect_url=redirect_url,
                raking_weights=lambda study, live: raking_weights(study, live=live),
            )
        )
