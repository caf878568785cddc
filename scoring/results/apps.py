from django.apps import AppConfig
from django.core.signals import request_started

from scoring.results.nudge import start_nudging


class ResultsConfig(AppConfig):
    name = "scoring.results"

    def ready(self) -> None:
        request_started.connect(start_nudging)
