"""An interview's trail, and the branches that were kept out of it."""

from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import kept_aside, log_of, replay_of
from elicitation.protocols.branches import branches_in
from elicitation.protocols.merging import accounted_for
from elicitation.protocols.trail import StepTrail, describe_branch, trail
from elicitation.studies.queries import published


def trail_of(interview: Interview) -> list[StepTrail]:
    system = published(interview.version_id).protocol.system
    return trail(replay_of(interview), log_of(interview), system)


def branches_of(interview: Interview) -> list[tuple[int, str, str, str]]:
    """Without what was merged into a panel's log, which the trail shows."""
    aside = kept_aside(interview)
    if not aside:
        return []
    replay, log = replay_of(interview), log_of(interview)
    if any(event.is_merged for event in log):
        known = accounted_for(replay.plan, replay.tables, log, branches_in(log, aside))
        aside = [sent for sent in aside if sent.id not in known]
    system = published(interview.version_id).protocol.system
    return describe_branch(replay, [sent.event() for sent in aside], system)
