from django.apps import AppConfig
from django.core.signals import request_started

from elicitation.studies.signals import study_changed
from scoring.results.nudge import note_change, start_nudging


class ResultsConfig(AppConfig):
    name = "scoring.results"

    def ready(self) -> None:
        request_started.connect(start_nudging)
        study_changed.connect(note_change)
