"""The blanks of a paper response sheet, and what may be written in each."""

from typing import NamedTuple

from elicitation.panels.models import Seat
from elicitation.procedures.searching import SearchStep
from elicitation.procedures.step_state import SearchResult, StepState
from elicitation.procedures.table import Outcome, SearchTable
from elicitation.protocols.replay import Replay


def endings(table: SearchTable) -> dict[Outcome, str]:
    """Each way that a search can come out, best first, named by an offer and choice that end it."""
    found: dict[Outcome, str] = {}
    for number, node in enumerate(table.nodes):
        for choice, target in node.next.items():
            if isinstance(target, Outcome):
                found.setdefault(target, f"{number}-{choice}")
    order = sorted(found, key=lambda outcome: (-outcome.value, outcome.censored, not outcome.flags))
    return {outcome: found[outcome] for outcome in order}


def describe(outcome: Outcome, step: SearchStep) -> str:
    notes = [
        "worse-than-dead form" if outcome.form else "",
        "off the bottom of the sheet" if outcome.censored else "",
        "preferred to full health" if outcome.flags else "",
    ]
    return ", ".join(filter(None, [f"{outcome.amount:g}{step.unit}", *notes]))


def is_typed(seat: Seat, work: StepState) -> bool:
    """Whether a question's answer is from paper. Older logs do not say, but the seat may."""
    return work.on_paper or not seat.device


class Slot(NamedTuple):
    step: int
    final: bool
    """The answer after the discussion."""

    def given(self, replay: Replay) -> SearchResult | None:
        first, final = replay.work[self.step].given
        return final if self.final else first

    def entered(self, replay: Replay) -> str | None:
        """The name of the ending that was entered from paper."""
        given, step = self.given(replay), replay.plan.steps[self.step]
        if not given or not given.on_paper or not isinstance(step, SearchStep):
            return None
        return endings(replay.tables[step.table])[given.outcome]
