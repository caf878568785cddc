"""What a panel adds to the valuations that a participant's log amounts to."""

from collections.abc import Sequence

from elicitation.errors import InputError
from elicitation.interviews.models import Interview, Valuation
from elicitation.panels.models import Panel, Seat
from elicitation.protocols.pacing import is_discussed
from elicitation.protocols.plan import Plan

LATE = "late"


def vet_valuations(
    *, interview: Interview, plan: Plan, valuations: Sequence[Valuation], **_: object
) -> None:
    """Refuse those of someone who was never admitted, and mark first answers that are late."""
    if not any(step.group for step in plan.steps):
        return
    seat = Seat.objects.filter(interview=interview).first()
    if seat is None:
        return
    if seat.standing == Seat.Standing.WAITING:
        raise InputError("The facilitator has not admitted this seat.")
    # Of a step's two valuations, the first answer comes first.
    firsts = {
        (each.section, each.state): each
        for each in reversed(valuations)
        if is_discussed(plan.steps[each.step or 0])
    }
    if not firsts:
        return
    # A reveal takes this lock too, so it either counts an answer or is seen by it.
    panel = Panel.objects.select_for_update(no_key=True).get(pk=seat.panel_id)
    for reveal in panel.reveals.filter(state__in=[state for _, state in firsts]):
        first = firsts.get((reveal.section, reveal.state))
        if first and seat.number not in reveal.in_time:
            first.flags = ";".join(filter(None, (first.flags, LATE)))
