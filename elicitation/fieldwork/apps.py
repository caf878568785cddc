from django.apps import AppConfig


class FieldworkConfig(AppConfig):
    name = "elicitation.fieldwork"

    def ready(self) -> None:
        from elicitation.fieldwork.actions.quality import store_measures
        from elicitation.fieldwork.queries.dispositions import (
            disposed_interviews,
            left_out_interviews,
        )
        from elicitation.fieldwork.queries.links import redirect_url
        from elicitation.fieldwork.queries.places import has_room
        from elicitation.fieldwork.queries.weights import raking_weights
        from elicitation.fieldwork.signatures import sign_interview, sign_protocol
        from elicitation.interviews.hooks import Hooks, install

        install(
            Hooks(
                has_room=has_room,
                completed=store_measures,
                redirect_url=redirect_url,
                signed_copy=sign_interview,
                signed_protocol=lambda version_id: sign_protocol(version_id).signed,
                raking_weights=lambda study, live: raking_weights(study, live=live),
                disposed_interviews=lambda study, live: disposed_interviews(study, live=live),
                left_out_interviews=lambda study, live: left_out_interviews(study, live=live),
            )
        )
