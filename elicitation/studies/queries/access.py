"""Finding studies through whoever asks."""

from collections.abc import Collection
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import OuterRef, QuerySet, Subquery, Value
from django.http import Http404

from elicitation.errors import InputError
from elicitation.studies.keys import digest_of
from elicitation.studies.models import Member, Role, Study, Token

ADMINISTERS = (Role.ADMINISTRATOR,)
READS_RESULTS = (Role.ADMINISTRATOR, Role.ANALYST)
INTERVIEWS = (Role.ADMINISTRATOR, Role.INTERVIEWER)
FACILITATES = (Role.ADMINISTRATOR, Role.FACILITATOR)
ANY_ROLE = tuple(Role)


@dataclass(frozen=True)
class Access:
    """Who is asking about which study, and as what."""

    study: Study
    role: str
    user: User | None
    """Empty for a token that the command line made."""

    @property
    def administers(self) -> bool:
        return self.role in ADMINISTERS

    @property
    def reads_results(self) -> bool:
        return self.role in READS_RESULTS

    @property
    def interviews(self) -> bool:
        return self.role in INTERVIEWS

    @property
    def facilitates(self) -> bool:
        return self.role in FACILITATES


def studies_of(asker: User | Token) -> QuerySet[Study]:
    """Each comes with the asker's `role`. A site administrator administers every study."""
    if isinstance(asker, Token):
        return Study.objects.filter(tokens=asker).annotate(role=Value(asker.role))
    if asker.is_superuser:
        return Study.objects.annotate(role=Value(Role.ADMINISTRATOR.value))
    role = Member.objects.filter(study=OuterRef("pk"), user=asker).values("role")
    return Study.objects.annotate(role=Subquery(role)).filter(role__isnull=False)


def access_to(slug: str, asker: User | Token, roles: Collection[str]) -> Access:
    """An outsider cannot tell a study that is closed to them from one that does not exist."""
    study = studies_of(asker).filter(slug=slug).first()
    if study is None:
        raise Http404("There is no such study, or you are not a member of it.")
    role: str = vars(study)["role"]
    if role not in roles:
        raise PermissionDenied(f"This is not open to a study's {role}.")
    return Access(study, role, asker.user if isinstance(asker, Token) else asker)


def may_start_study(user: User) -> bool:
    return user.is_superuser or Member.objects.filter(user=user, role__in=ADMINISTERS).exists()


def only_interviews(user: User) -> bool:
    return set(studies_of(user).values_list("role", flat=True)) == {Role.INTERVIEWER}  # type: ignore[misc]


def study_named(slug: str) -> Study:
    """For the command line, whose user holds the database itself."""
    if study := Study.objects.filter(slug=slug).first():
        return study
    known = ", ".join(Study.objects.order_by("slug").values_list("slug", flat=True)[:20])
    raise InputError(f"No study is called '{slug}'. Studies here: {known or 'none yet'}.")


def valid_token(secret: str, purpose: Token.Purpose) -> Token | None:
    return Token.objects.valid().filter(digest=digest_of(secret), purpose=purpose).first()
