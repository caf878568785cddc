import pytest
from django.contrib.auth.models import User

from chanceboard.welcome import prepare
from tests.support.staff import client_of, member

pytestmark = pytest.mark.django_db

ACCOUNT = {"username": "first", "password1": "a long phrase 42", "password2": "a long phrase 42"}


def test_the_first_administrators_link_is_spent_by_using_it_and_not_by_opening_it(client):
    link = prepare(demo=False)
    assert [client.get(link).status_code for _ in "12"] == [200, 200]
    assert "too short" in client.post(link, ACCOUNT | {"password1": "a", "password2": "a"}).text
    assert client.post(link, ACCOUNT).url == "/"
    assert client.post(link, ACCOUNT | {"username": "second"}).status_code == 404
    assert [(user.username, user.is_superuser) for user in User.objects.all()] == [("first", True)]
    assert prepare(demo=False) == "/"


def test_a_restart_ends_the_earlier_link(client):
    earlier, _ = prepare(demo=False), prepare(demo=False)
    assert client.post(earlier, ACCOUNT).status_code == 404
    assert client.post("/welcome/", ACCOUNT).status_code == 404


@pytest.mark.parametrize(("demo", "status"), [(True, 302), (False, 404)])
def test_the_demos_link_signs_in_only_to_a_demo(client, settings, demo, status):
    settings.DEMO = demo
    assert client.get(prepare(demo=True)).status_code == status
    assert client.get("/demo/?token=wrong").status_code == 404
    assert {user.has_usable_password() for user in User.objects.all()} == {False}


def test_only_members_see_a_study_and_only_administrators_are_offered_a_new_one(new_study):
    study = new_study("pilot", title="A <b>pilot</b>")
    outsider, analyst, administrator = (
        client_of(member(study, role)).get("/").text for role in (None, "analyst", "administrator")
    )
    assert "pilot" not in outsider
    assert "A &lt;b&gt;pilot" in analyst
    assert ("New study" in analyst, "New study" in administrator) == (False, True)
