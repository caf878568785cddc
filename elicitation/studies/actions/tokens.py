"""Making, spending and revoking secrets."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.studies.actions.auditing import audit
from elicitation.studies.keys import digest_of, new_secret
from elicitation.studies.models import Study, Token
from elicitation.studies.queries.access import Access
from elicitation.studies.queries.people import grantable_roles


class SpentLink(InputError):
    def __init__(self) -> None:
        super().__init__("This link has been used, withdrawn or has expired.")


def issue_token(
    *,
    purpose: Token.Purpose,
    lifetime: timedelta,
    study: Study | None = None,
    role: str = "",
    user: User | None = None,
    name: str = "",
    email: str = "",
    made_by: User | None = None,
) -> str:
    """Return the secret, which cannot be had again."""
    secret = new_secret()
    Token.objects.create(
        digest=digest_of(secret),
        purpose=purpose,
        study=study,
        role=role,
        user=user,
        name=name,
        email=email,
        made_by=made_by,
        expires_at=timezone.now() + lifetime,
    )
    return secret


def spend(**which: object) -> None:
    """Of two people racing to use one link, only one deletes its row."""
    spent, _ = Token.objects.valid().filter(**which).delete()
    if not spent:
        raise SpentLink


def revoke_token(*, secret: str) -> None:
    Token.objects.filter(digest=digest_of(secret)).delete()


def revoke_tokens(*, purpose: Token.Purpose) -> None:
    Token.objects.filter(purpose=purpose).delete()


def drop_lapsed_tokens(*, user: User) -> None:
    """Call when someone loses a right, so that getting it back does not revive their tokens."""
    Token.objects.filter(user=user).exclude(pk__in=Token.objects.valid()).delete()


@transaction.atomic
def create_api_token(*, access: Access, name: str, role: str, days: int) -> str:
    if role not in grantable_roles(access):
        raise InputError(f"A study's {access.role} cannot make a token for the role {role}.")
    audit(study=access.study, by=access.user, action="Made an API token", detail=f"{name}, {role}")
    return issue_token(
        purpose=Token.Purpose.API,
        lifetime=timedelta(days=days),
        study=access.study,
        role=role,
        user=access.user,
        name=name,
    )


@transaction.atomic
def withdraw_token(*, token: Token, by: User | None) -> None:
    """End an invitation or an API token before its time."""
    is_api = token.purpose == Token.Purpose.API
    action = "Revoked an API token" if is_api else "Withdrew an invitation"
    audit(study=token.study, by=by, action=action, detail=f"{token}, {token.role}")
    token.delete()
