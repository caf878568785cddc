"""Deciding, once screening is over, whether someone may go on."""

from elicitation.fieldwork.queries.places import has_room
from elicitation.interviews.actions.tallying import lock_tally, settle_tally
from elicitation.interviews.models import Admission, Interview
from elicitation.procedures.screening import ScreeningStep
from elicitation.protocols.replay import Replay
from elicitation.studies.actions import mark_changed


def at_admission(replay: Replay) -> bool:
    steps = replay.plan.steps
    return replay.status == "in-progress" and steps[replay.current].kind == "admission"


def decide(*, interview: Interview, replay: Replay, own_decision: str | None) -> None:
    """The caller holds the interview's lock, and its log stands at the admission step.

    What an interviewer's device decided on its own has already happened in the room, so it stands,
    even against a decision of ours that never reached the device.
    """
    if interview.admission != Admission.PENDING and own_decision in (None, interview.admission):
        return
    asked = [
        (step.question, work.answer)
        for step, work in zip(replay.plan.steps, replay.work, strict=True)
        if isinstance(step, ScreeningStep)
    ]
    interview.screening = {question.name: answer for question, answer in asked}
    verdict = Admission.INELIGIBLE
    if all(question.admits(answer) for question, answer in asked):
        # Held until the commit, so that two people cannot both be given the last place.
        lock_tally(interview.study_id, live=interview.live)
        verdict = Admission.ADMITTED if has_room(interview) else Admission.OVER_QUOTA
    interview.admission = own_decision or verdict
    admitted = interview.admission == Admission.ADMITTED
    interview.kept_despite = verdict if admitted and verdict != Admission.ADMITTED else ""
    interview.status = Interview.Status.IN_PROGRESS if admitted else Interview.Status.TURNED_AWAY
    interview.save(update_fields=["screening", "admission", "kept_despite", "status"])
    settle_tally(interview)
    mark_changed(study_id=interview.study_id, live=interview.live)
