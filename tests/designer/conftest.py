import pytest
from django.contrib.auth.models import User

from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study
from tests.support.drafts import Designer
from tests.support.staff import client_of


@pytest.fixture
def owner(db):
    return User.objects.create_superuser("owner")


@pytest.fixture
def start(owner):
    """`start("short")` or `start()` for a blank one: a new study's Designer, with no version."""

    def start(protocol="", slug="pilot"):
        client, source = client_of(owner), "bundled" if protocol else "blank"
        given = {"title": "Pilot", "slug": slug, "source": source, "protocol": protocol}
        assert client.post("/new-study/", given).status_code == 302
        return Designer(client, slug)

    return start


@pytest.fixture
def short(owner):
    """A study with the short protocol as version 1, as the command line makes it."""
    create_study(slug="short", protocol=load_protocol("short"), by=owner)
    return Designer(client_of(owner), "short")
