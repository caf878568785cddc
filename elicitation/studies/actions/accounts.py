"""Accounts and their passwords."""

from datetime import timedelta

from axes.utils import reset as forget_failed_sign_ins
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.studies.actions.auditing import audit
from elicitation.studies.actions.tokens import SpentLink, issue_token, spend
from elicitation.studies.keys import digest_of
from elicitation.studies.models import Study, Token
from elicitation.studies.queries.people import still_allowed, why_not_reset

HANDED_RESET_LIFETIME = timedelta(hours=24)
MAILED_RESET_LIFETIME = timedelta(hours=1)
BETWEEN_MAILED_RESETS = timedelta(minutes=5)
_RESET = Token.Purpose.PASSWORD_RESET
_IDS_COUNT_FROM = 1_700_000_000
"""In 2023. An id has 31 bits, which last 68 years from then."""


def save_new_account(user: User) -> None:
    # Tablets know an interviewer by this id, and a restored backup would give out again those of
    # the accounts that it lacks. Going on from a count of seconds, an id is never used twice.
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT setval('auth_user_id_seq', greatest(last_value, %s)) FROM auth_user_id_seq",
            [int(timezone.now().timestamp()) - _IDS_COUNT_FROM],
        )
    try:
        user.save()
    except IntegrityError:
        raise InputError(f"Someone has just taken the username '{user}'.") from None


@transaction.atomic
def create_first_administrator(*, secret: str, user: User) -> None:
    """Save a site administrator, and spend the link that allowed it."""
    spend(digest=digest_of(secret), purpose=Token.Purpose.FIRST_ADMINISTRATOR)
    user.is_superuser = True
    save_new_account(user)


@transaction.atomic
def change_password(*, user: User, password: str) -> None:
    """Django ties each session to the password, so the account's other sessions end."""
    user.set_password(password)
    user.save(update_fields=["password"])
    _end_reset_links(user)
    audit(study=None, by=user, action="Changed their password")


@transaction.atomic
def change_email(*, user: User, email: str) -> None:
    user.email = email
    user.save(update_fields=["email"])
    _end_reset_links(user)
    audit(study=None, by=user, action="Changed their e-mail address")


@transaction.atomic
def make_reset_link(*, user: User, by: User | None, study: Study | None = None) -> str:
    """Return the secret of a link for an administrator to hand over. It ends any earlier one."""
    if by and (reason := why_not_reset(user, by)):
        raise InputError(reason)
    _end_reset_links(user)
    audit(study=study, by=by, action="Made a password reset link", detail=str(user))
    return issue_token(purpose=_RESET, lifetime=HANDED_RESET_LIFETIME, user=user, made_by=by)


@transaction.atomic
def request_resets(*, email: str) -> list[tuple[User, str]]:
    """A secret for each account with this address, unless it had one a moment ago."""
    recent = Token.objects.filter(
        purpose=_RESET, email__iexact=email, created_at__gt=timezone.now() - BETWEEN_MAILED_RESETS
    )
    users = list(User.objects.select_for_update(no_key=True).filter(email__iexact=email))
    return [
        (user, issue_token(purpose=_RESET, lifetime=MAILED_RESET_LIFETIME, user=user, email=email))
        for user in users
        if user.is_active and not recent.filter(user=user).exists()
    ]


@transaction.atomic
def reset_password(*, link: Token, password: str) -> User:
    """Two-factor sign-in stays as it was."""
    if link.user is None or not still_allowed(link):
        raise SpentLink
    spend(pk=link.pk, purpose=_RESET)
    change_password(user=link.user, password=password)
    forget_failed_sign_ins(username=link.user.username)
    return link.user


def end_sessions(*, user: User, but: str | None = None) -> None:
    for session in Session.objects.filter(expire_date__gt=timezone.now()).iterator():
        if session.pk != but and session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()


def _end_reset_links(user: User) -> None:
    Token.objects.filter(purpose=_RESET, user=user).delete()
