"""The demo's panels: a few that have met, and simulated company in any that a visitor opens."""

import logging
import time
from random import Random
from uuid import UUID, uuid5

from chanceboard.simulator.access import device_for
from chanceboard.simulator.device import Device
from chanceboard.simulator.panel import PANEL_SIZE, Phone, play_panel
from designer.simulation.truth import truth_for
from elicitation.errors import InputError
from elicitation.panels.links import keyed, seat_key
from elicitation.panels.models import Panel
from elicitation.panels.queries.agendas import stop_of
from elicitation.studies.models import Role
from elicitation.studies.queries import study_named

SLUG = "panel"
COMPANY = 8
_PAST_PANELS = 3
_PAUSE_SECONDS = 0.25
"""Between one person and the next, so that answers come in one by one."""


def _past_ids() -> list[UUID]:
    return [uuid5(UUID(keyed("demo")), str(n)) for n in range(_PAST_PANELS)]


def play_past_panels(url: str) -> None:
    """So that the results have something to show."""
    study = study_named(SLUG)
    with device_for(study, url, truth_for(study.system)[1], role=Role.FACILITATOR) as device:
        for panel_id in _past_ids():
            if not study.panels.filter(pk=panel_id).exists():
                try:
                    play_panel(device, PANEL_SIZE, Random(), panel_id)
                except InputError as error:
                    logging.warning("No simulated panel: %s", error)


def keep_company(url: str) -> None:
    study = study_named(SLUG)
    rooms: dict[UUID, tuple[bool, list[Phone]]] = {}
    with device_for(study, url, truth_for(study.system)[1], role=Role.FACILITATOR) as device:
        while True:
            for panel in study.panels.filter(live=False).exclude(pk__in=_past_ids()):
                try:
                    if panel.pk not in rooms or rooms[panel.pk][0] != panel.recalled:
                        rooms[panel.pk] = (panel.recalled, _gather(device, panel))
                    _keep_up(panel, rooms[panel.pk][1])
                except InputError as error:
                    logging.warning("No simulated company for %s: %s", panel, error)
                    rooms.pop(panel.pk, None)
                    time.sleep(5)
            time.sleep(1)


def _gather(device: Device, panel: Panel) -> list[Phone]:
    """Those who already have seats come back, as after a restart or for a retest."""
    seats = panel.seats.filter(interview__simulated=True).select_related("interview")
    phones = [
        Phone(device, str(seat.interview_id), seat_key(seat), Random())
        for seat in seats
        if seat.is_in_play
    ]
    if stop_of(panel).phase == "lobby" and panel.live_code and not panel.recalled:
        phones += [Phone.join(device, panel.code, Random()) for _ in range(COMPANY - len(seats))]
    return phones


def _keep_up(panel: Panel, phones: list[Phone]) -> None:
    if stop_of(panel).phase == "lobby":
        return
    for phone in phones:
        replay = phone.participant.replay
        if not replay.ended and (stage := phone.room()["stage"]):
            phone.follow(stage["stop"], stage["median"])
            time.sleep(_PAUSE_SECONDS)
