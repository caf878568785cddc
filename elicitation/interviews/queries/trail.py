"""An interview's trail, and the branches that were kept out of it."""

from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.protocols.events import SentEvent
from elicitation.protocols.trail import StepTrail, describe_branch, trail
from elicitation.studies.queries import published


def trail_of(interview: Interview) -> list[StepTrail]:
    system = published(interview.version_id).protocol.system
    return trail(replay_of(interview), log_of(interview), system)


def branches_of(interview: Interview) -> list[tuple[int, str, str, str]]:
    kept = interview.branch_events.order_by("pk").values_list("sent", flat=True)
    events = [SentEvent.model_validate(sent).event() for sent in kept]
    system = published(interview.version_id).protocol.system
    return describe_branch(replay_of(interview), events, system)
