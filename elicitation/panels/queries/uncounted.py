"""The answers that reached the server and do not count, as the facilitator is told of them."""

from typing import NamedTuple

from elicitation.panels.models import Panel, UncountedAnswer
from elicitation.procedures.asking import QuestionStep
from elicitation.procedures.contract import Step
from elicitation.procedures.searching import SearchStep
from elicitation.protocols.plan import Plan
from elicitation.studies.queries import published


class Notice(NamedTuple):
    """It names no value, as the facilitator must not learn one before its reveal."""

    seat: int
    subject: str
    reason: str


def uncounted_ids(panel: Panel) -> list[int]:
    found = UncountedAnswer.objects.filter(seat__panel=panel)
    return list(found.order_by("pk").values_list("pk", flat=True))


def notices_of(panel: Panel) -> list[Notice]:
    found = UncountedAnswer.objects.filter(seat__panel=panel).select_related("seat__interview")
    notices = []
    for each in found.order_by("seat__number", "step", "final"):
        step = Plan.model_validate(each.seat.interview.plan).steps[each.step]
        subject = _subject(panel, step) + (", after the discussion" if each.final else "")
        notices.append(Notice(each.seat.number, subject, each.get_reason_display()))
    return list(dict.fromkeys(notices))


def _subject(panel: Panel, step: Step) -> str:
    if isinstance(step, SearchStep):
        code = published(panel.version_id).card_codes.get(step.state, step.state)
        return f"card {code}{' (retest)' if step.occasion == 'retest' else ''}"
    if isinstance(step, QuestionStep):
        return f"“{step.question.text}”"
    return f"the {step.kind}"
