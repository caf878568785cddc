"""The address that a starting server prints."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.urls import reverse

from chanceboard.demo.samples import prepare_samples
from elicitation.studies.actions import issue_token, revoke_tokens
from elicitation.studies.models import Token


def prepare(demo: bool) -> str:
    """Make this start's link, which ends the one from the start before."""
    if not demo:
        return first_administrator_path() or reverse("home")
    purpose = Token.Purpose.DEMO
    revoke_tokens(purpose=purpose)
    visitor, study = prepare_samples()
    secret = issue_token(purpose=purpose, lifetime=timedelta(days=30), user=visitor, study=study)
    return f"{reverse('enter-demo')}?token={secret}"


def first_administrator_path() -> str | None:
    """A new link, which ends any before it. None once there is a site administrator."""
    purpose = Token.Purpose.FIRST_ADMINISTRATOR
    revoke_tokens(purpose=purpose)
    if User.objects.filter(is_superuser=True, is_active=True).exists():
        return None
    secret = issue_token(purpose=purpose, lifetime=timedelta(days=1))
    return f"{reverse('first-administrator')}?token={secret}"
