"""How a valuation that was derived from a log is stored."""

from elicitation.interviews.models import Interview
from elicitation.procedures.rows import Derived
from elicitation.procedures.searching import SearchStep
from elicitation.protocols.replay import Replay


def valuation_fields(interview: Interview, replay: Replay, row: Derived) -> dict[str, object]:
    """By column, since a sync stores them with no model. Any other has a database default."""
    step = replay.plan.steps[row.step]
    guide = interview.interviewer if interview.mode == Interview.Mode.GUIDED else None
    return row._asdict() | {
        "study_id": interview.study_id,
        "live": interview.live,
        "interview_id": interview.pk,
        "respondent": interview.code,
        "interviewer": guide.get_username() if guide else "",
        "weight": 1,
        "flags": ";".join(row.flags),
        "section": step.section,
        "side": replay.plan.offer_side if isinstance(step, SearchStep) else "",
        "elapsed_ms": replay.step_ms[row.step],
    }
