"""Users and their clients, for tests that run in this process."""

from django.contrib.auth.models import User
from django.test import Client

from elicitation.studies.models import Member


def member(study, role, name=None):
    """A user with a role in the study. The role None makes an outsider."""
    user = User.objects.create_user(name or role or "outsider")
    if role:
        Member.objects.create(study=study, user=user, role=role)
    return user


def client_of(user, **options):
    client = Client(**options)
    client.force_login(user)
    return client
