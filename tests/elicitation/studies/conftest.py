import pytest
from django.contrib.auth.models import User

from elicitation.studies.actions import create_study
from tests.support.accounts import with_password
from tests.support.sittings import CONSENT, protocol
from tests.support.staff import member


@pytest.fixture
def new_study(db):
    return lambda slug, **rest: create_study(slug=slug, protocol=protocol(CONSENT), by=None, **rest)


@pytest.fixture
def study(new_study):
    return new_study("pilot")


@pytest.fixture
def chief(study):
    return with_password(member(study, "administrator", "chief"))


@pytest.fixture
def ivy(study):
    return with_password(member(study, "interviewer", "ivy"))


@pytest.fixture
def root(db):
    return with_password(User.objects.create_superuser("root"))


@pytest.fixture
def mail(settings, mailoutbox):
    settings.EMAIL_URL, settings.PUBLIC_URL = "memorymail://", "https://survey.example.org"
    return mailoutbox
