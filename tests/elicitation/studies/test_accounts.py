from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.utils import timezone

from chanceboard.welcome import prepare
from elicitation.studies.actions.accounts import save_new_account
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


def test_the_id_of_an_account_that_a_restore_lost_is_not_given_out_again(monkeypatch):
    save_new_account(lost := User(username="lost"))
    User.objects.all().delete()
    with connection.cursor() as cursor:
        cursor.execute("SELECT setval('auth_user_id_seq', %s)", [lost.pk - 1])
    later = timezone.now() + timedelta(hours=1)
    monkeypatch.setattr(timezone, "now", lambda: later)
    save_new_account(other := User(username="other"))
    assert other.pk > lost.pk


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
