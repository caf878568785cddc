import pytest
from django.contrib.auth.models import User

from chanceboard.welcome import prepare
from elicitation.studies.models import Study
from tests.support.staff import client_of, member

pytestmark = pytest.mark.django_db

ACCOUNT = {"username": "first", "password1": "a long phrase 42", "password2": "a long phrase 42"}
STUDY = {"title": "A <b>pilot</b>", "slug": "pilot", "protocol": "torrance"}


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
    assert not User.objects.get().has_usable_password()


def test_only_a_site_administrator_starts_a_study_and_only_members_see_it(client):
    outsider, owner = client_of(member(None, None)), client_of(User.objects.create_superuser("a"))
    assert outsider.post("/new-study/", STUDY).status_code == 403
    assert owner.post("/new-study/", STUDY).url == "/studies/pilot/"
    assert "already a study called" in owner.post("/new-study/", STUDY).text
    assert "A &lt;b&gt;pilot" in client_of(member(Study.objects.get(), "analyst")).get("/").text
    assert "pilot" not in outsider.get("/").text
    assert client.get("/").url == "/sign-in/?next=/"
