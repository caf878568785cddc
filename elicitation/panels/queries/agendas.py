"""A panel's agenda, and what is being valued at each stop."""

from functools import lru_cache
from typing import NamedTuple

from elicitation.panels.agenda import Stop, stops_of
from elicitation.panels.models import Panel
from elicitation.procedures.searching import SearchStep
from elicitation.protocols.dealing import deal, with_second_sitting
from elicitation.protocols.plan import Plan
from elicitation.protocols.protocol import Protocol
from elicitation.studies.queries import published


class Agenda(NamedTuple):
    plan: Plan
    """Nobody's own. Its group steps are everybody's."""
    stops: list[Stop]

    @classmethod
    def of(cls, protocol: Protocol) -> "Agenda":
        plan = with_second_sitting(deal(protocol, seed=0, guided=False))
        return cls(plan, stops_of(plan))

    def marker(self, stop: int) -> SearchStep | None:
        """The state under discussion there, if one is."""
        step = self.plan.steps[self.stops[stop].first]
        is_open = self.stops[stop].phase not in ("lobby", "end")
        return step if is_open and isinstance(step, SearchStep) and step.discussed else None

    def sitting(self, number: int) -> list[int]:
        return [n for n, stop in enumerate(self.stops) if stop.sitting == number]


@lru_cache(maxsize=64)
def _agenda(version_id: int) -> Agenda:
    return Agenda.of(published(version_id).protocol)


def agenda_of(panel: Panel) -> Agenda:
    return _agenda(panel.version_id)


def stop_of(panel: Panel) -> Stop:
    return agenda_of(panel).stops[panel.stop]
