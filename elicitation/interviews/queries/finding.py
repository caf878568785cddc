"""Finding interviews through whoever asks."""

from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from elicitation.interviews.models import Interview
from elicitation.interviews.rows import one_row
from elicitation.studies.keys import digest_of
from elicitation.studies.queries import INTERVIEWS, Access


def visible_interviews(access: Access) -> QuerySet[Interview]:
    """Those who read results see every interview; anyone else, only their own."""
    interviews = access.study.interviews.all()
    if access.reads_results:
        return interviews
    return interviews.filter(interviewer=access.user) if access.user else interviews.none()


def guided_by(user: User, interview_id: UUID) -> Interview | None:
    """Only its own interviewer may conduct an interview, and only while they hold the role."""
    own = Interview.objects.filter(pk=interview_id, interviewer=user, mode=Interview.Mode.GUIDED)
    if not user.is_superuser:
        own = own.filter(study__members__user=user, study__members__role__in=INTERVIEWS)
    return own.select_related("interviewer").defer("plan").first()


def opened_by(key: str, interview_id: UUID) -> Interview | None:
    """It has the fields that a sync reads. Any other is fetched when it is first used.

    The key of a guided interview is its interviewer's, and works only while they hold the role.
    """
    found = one_row(
        "SELECT id, study_id, version_id, code, mode, live, interviewer_id, admission, status "
        "FROM interviews_interview WHERE id = %s AND key_digest = %s AND key_expires_at > %s",
        *(interview_id, digest_of(key), timezone.now()),
    )
    if found is None:
        return None
    interview = Interview.from_db("default", list(found), list(found.values()))
    guide = interview.interviewer if interview.mode == Interview.Mode.GUIDED else None
    if guide and not (guide.is_active and guided_by(guide, interview_id)):
        return None
    return interview
