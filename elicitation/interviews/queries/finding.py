"""Finding interviews through whoever asks."""

from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import QuerySet

from elicitation.interviews.models import Interview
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
