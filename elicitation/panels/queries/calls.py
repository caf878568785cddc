"""Which of its cards a room has been asked to keep or revise."""

from typing import NamedTuple

from elicitation.interviews.models import Valuation
from elicitation.panels.models import Panel, Seat
from elicitation.panels.queries.agendas import agenda_of
from elicitation.procedures.rows import ON_PAPER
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


def cards_on_paper(panel: Panel, sitting: int) -> list[DiscussedCard]:
    """The discussed cards of that sitting to which anyone has an answer from paper."""
    typed = Valuation.objects.filter(interview__seat__panel=panel, flags__contains=ON_PAPER)
    answered = set(typed.values_list("section", "state"))
    cards = (card for card in discussed_cards(panel) if card.sitting == sitting)
    return [card for card in cards if (card.step.section, card.step.state) in answered]


def is_asked_on_paper(seat: Seat, sitting: int) -> bool:
    """The tick on a sheet: as the room's sheets saved it, or else as is proposed for the first."""
    panel = seat.panel
    if (saved := panel.asked_on_paper.get(str(sitting))) is not None:
        return bool(saved)
    is_first = not seat.device and not cards_on_paper(panel, sitting)
    return is_first and _is_run_without_console(panel, sitting)


def cards_left_out(panel: Panel, sitting: int) -> list[DiscussedCard]:
    """Those with answers from paper that are not asked, and that the console is not coming to."""
    unpaced = _is_run_without_console(panel, sitting)
    cards = (card for card in cards_on_paper(panel, sitting) if not card.asked)
    return [card for card in cards if unpaced or card.stop < panel.stop]


def _is_run_without_console(panel: Panel, sitting: int) -> bool:
    """No card of that sitting has been opened, so only the sheets can tell what was asked."""
    agenda = agenda_of(panel)
    first_card = next(filter(agenda.marker, agenda.sitting(sitting)), None)
    if first_card is None or panel.furthest_stop >= first_card:
        return False
    return agenda.marker(panel.stop) is None or agenda.stops[panel.stop].sitting != sitting
