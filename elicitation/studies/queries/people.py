"""Members, accounts and tokens, and who may do what to them."""

from django.contrib.auth.models import User
from django.db.models import Count, Exists, OuterRef, QuerySet
from django_otp.plugins.otp_totp.models import TOTPDevice

from elicitation.errors import InputError
from elicitation.studies.models import Member, Role, Study, Token
from elicitation.studies.queries.access import Access


def members_of(study: Study) -> QuerySet[Member]:
    """Each comes with `two_factor`."""
    return (
        study.members.annotate(two_factor=Exists(TOTPDevice.objects.filter(user=OuterRef("user"))))
        .select_related("user")
        .order_by("role", "user__username")
    )


def memberships_of(user: User) -> QuerySet[Member]:
    return Member.objects.filter(user=user).select_related("study").order_by("study__title")


def accounts() -> QuerySet[User]:
    """Each comes with `two_factor` and `study_count`."""
    return User.objects.annotate(
        two_factor=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))),
        study_count=Count("memberships"),
    ).order_by("-is_active", "-is_superuser", "username")


def account_named(username: str) -> User:
    if user := User.objects.filter(username=username).first():
        return user
    known = ", ".join(user.username for user in accounts().filter(is_superuser=True)[:20])
    raise InputError(f"No account is called '{username}'. Site administrators: {known or 'none'}.")


def has_two_factor(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user).exists())


def recovery_codes_left(user: User) -> int:
    return Token.objects.filter(purpose=Token.Purpose.RECOVERY_CODE, user=user).count()


def is_last_administrator(member: Member) -> bool:
    serving = Member.objects.filter(
        study=member.study_id, role=Role.ADMINISTRATOR, user__is_active=True
    )
    return list(serving[:2]) == [member]


def why_not_reset(user: User, by: User) -> str:
    """Empty if `by` may make a reset link. Its holder becomes `user`, so must gain no right."""
    if user == by:
        return "Change your own password on your account page."
    if not user.is_active:
        return "This account is deactivated."
    if by.is_superuser:
        return ""
    theirs = set(memberships_of(user).values_list("study", flat=True))
    administered = memberships_of(by).filter(role=Role.ADMINISTRATOR)
    mine = set(administered.values_list("study", flat=True))
    if user.is_superuser or not theirs or not theirs <= mine:
        return (
            "This account has rights beyond the studies that you administer, "
            "so only a site administrator can reset its password."
        )
    return ""


def still_allowed(link: Token) -> bool:
    """Either person's rights may have changed since an administrator made a reset link."""
    user, by = link.user, link.made_by
    return user is None or by is None or (by.is_active and not why_not_reset(user, by))


def invitations_to(study: Study) -> QuerySet[Token]:
    return _valid(study, Token.Purpose.INVITATION)


def api_tokens_for(access: Access) -> QuerySet[Token]:
    """An administrator sees all of the study's; anyone else, their own."""
    tokens = _valid(access.study, Token.Purpose.API)
    return tokens if access.administers else tokens.filter(user=access.user)


def grantable_roles(access: Access) -> list[str]:
    return list(Role.values) if access.administers else [access.role]


def _valid(study: Study, purpose: Token.Purpose) -> QuerySet[Token]:
    tokens = Token.objects.valid().filter(study=study, purpose=purpose)
    return tokens.select_related("user").order_by("-pk")
