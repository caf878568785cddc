"""How many interviews a study has, by disposition."""

from typing import NamedTuple

from django.db.models import Count, Q

from elicitation.fieldwork.queries.dispositions import disposed_interviews
from elicitation.studies.models import Study


class Counts(NamedTuple):
    """Interviews by disposition. Those from `complete` to `set_aside` add up to `started`."""

    started: int
    complete: int
    unfinished: int
    """In progress or broken off. They are stored, and time alone turns one into the other."""
    declined: int
    turned_away: int
    withdrawn: int
    set_aside: int
    simulated: int


def interview_counts(study: Study, *, live: bool) -> Counts:
    def of(*dispositions: str) -> Count:
        return Count("pk", filter=Q(disposition__in=dispositions))

    counted = disposed_interviews(study, live=live).aggregate(
        started=Count("pk"),
        complete=of("complete"),
        unfinished=of("in-progress", "broke-off"),
        declined=of("refused"),
        turned_away=of("ineligible", "over-quota"),
        withdrawn=of("withdrawn"),
        set_aside=of("set-aside"),
        simulated_count=Count("pk", filter=Q(simulated=True)),
    )
    counted["simulated"] = counted.pop("simulated_count")
    return Counts(**counted)
