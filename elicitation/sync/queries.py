"""Finding an interview by its key."""

from typing import NamedTuple
from uuid import UUID

from elicitation.interviews.models import Interview
from elicitation.interviews.queries.finding import guided_by
from elicitation.studies.keys import digest_of
from elicitation.sync.sql import find_by_key


class FoundInterview(NamedTuple):
    interview: Interview
    locked_at: str | None = None
    """Its revision, if it was locked as it was found."""


def opened_by(key: str, interview_id: UUID, *, lock: bool) -> FoundInterview | None:
    """The key of a guided interview is its interviewer's, and works while they hold the role."""
    found = find_by_key(interview_id, digest_of(key), lock=lock)
    if found is None:
        return None
    interview, revision = found
    guide = interview.interviewer if interview.mode == Interview.Mode.GUIDED else None
    if guide and not (guide.is_active and guided_by(guide, interview_id)):
        return None
    return FoundInterview(interview, revision if lock else None)
