"""Which of its cards a room has been asked to keep or revise."""

from typing import NamedTuple

from elicitation.panels.models import Panel
from elicitation.panels.queries.agendas import agenda_of
from elicitation.procedures.searching import SearchStep
from elicitation.studies.queries import published


class DiscussedCard(NamedTuple):
    stop: int
    """At which it is kept or revised."""
    step: SearchStep
    code: str
    sitting: int
    asked: bool


def discussed_cards(panel: Panel) -> list[DiscussedCard]:
    """Those of the sittings so far."""
    agenda, codes = agenda_of(panel), published(panel.version_id).card_codes
    asked = set(panel.calls_to_revise.values_list("section", "state"))
    return [
        DiscussedCard(
            number, x, codes.get(x.state, x.state), stop.sitting, (x.section, x.state) in asked
        )
        for number, stop in enumerate(agenda.stops)
        if stop.phase == "revise"
        and (stop.sitting == 1 or panel.recalled)
        and (x := agenda.marker(number))
    ]


def is_run_without_console(panel: Panel, sitting: int) -> bool:
    """No card of that sitting has been opened, so only the sheets can tell what was asked."""
    agenda = agenda_of(panel)
    first_card = next(filter(agenda.marker, agenda.sitting(sitting)), None)
    if first_card is None or panel.furthest_stop >= first_card:
        return False
    return agenda.marker(panel.stop) is None or agenda.stops[panel.stop].sitting != sitting
