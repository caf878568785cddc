"""Finding cases through whoever asks."""

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from elicitation.fieldwork.models import Case, Disposition
from elicitation.fieldwork.queries.dispositions import disposed_cases
from elicitation.fieldwork.sample_list import CONTACT_FIELDS
from elicitation.studies.models import Study
from elicitation.studies.queries import INTERVIEWS, Access

_OPEN = (
    Disposition.NOT_TRIED,
    Disposition.NOT_REACHED,
    Disposition.IN_PROGRESS,
    Disposition.BROKE_OFF,
)


def visible_cases(access: Access, *, live: bool) -> QuerySet[Case]:
    """Administrators see them all, and interviewers their own. Each has its `disposition`."""
    cases = disposed_cases(access.study, live=live).select_related("contact", "interviewer")
    if not access.administers:
        cases = cases.filter(interviewer=access.user)
    return cases.order_by("reference")


def interviewers_of(study: Study) -> QuerySet[User]:
    members = study.members.filter(role__in=INTERVIEWS)
    return User.objects.filter(pk__in=members.values("user"), is_active=True).order_by("username")


def to_reassign(study: Study) -> Q:
    """Open cases whose interviewer was removed, changed role or had their account switched off."""
    able = Q(interviewer__in=interviewers_of(study))
    able |= Q(interviewer__is_superuser=True, interviewer__is_active=True)
    return Q(interviewer__isnull=False, disposition__in=_OPEN, withdrawn=False) & ~able


def contact_of(case: Case) -> dict[str, str]:
    contact = getattr(case, "contact", None)
    return {name: getattr(contact, name, "") for name in CONTACT_FIELDS}
