from django.apps import AppConfig
from django.core.signals import request_started

from elicitation.studies.signals import answers_erased, study_changed
from scoring.results.nudge import note_change, start_nudging


def _erase_results(*, study_id: int, live: bool, **_: object) -> None:
    # Imported here, so that starting a process does not load the estimators.
    from scoring.results.actions.storing import erase_results

    erase_results(study_id=study_id, live=live)


class ResultsConfig(AppConfig):
    name = "scoring.results"

    def ready(self) -> None:
        answers_erased.connect(_erase_results)
        request_started.connect(start_nudging)
        study_changed.connect(note_change)
