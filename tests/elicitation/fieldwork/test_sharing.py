"""What the server does for a tablet that several people use."""

import pytest

from elicitation.fieldwork.sharing import cookie_names
from tests.support.accounts import PASSWORD
from tests.support.staff import client_of, member


def sign_in(client, user, address="/sign-in/"):
    user.set_password(PASSWORD)
    user.save()
    return client.post(address, {"username": user.username, "password": PASSWORD})


@pytest.mark.parametrize(
    ("role", "address", "landing"),
    [
        ("interviewer", "/sign-in/", "/tablet/"),
        ("interviewer", "/sign-in/?next=/account/", "/account/"),
        ("administrator", "/sign-in/", "/"),
    ],
)
def test_someone_who_only_interviews_lands_on_the_home_screen(
    study, client, role, address, landing
):
    assert sign_in(client, member(study, role), address).url == landing


def test_a_hand_over_hides_the_staff_pages_until_someone_signs_in(study, interviewer):
    client, names = client_of(interviewer), cookie_names()
    client.cookies[names["handed"]] = "an-interview"
    for address in ("/", "/account/", "/interview/", "/studies/pilot/fieldwork/cases/"):
        assert client.get(address).url == "/tablet/"
    for address in ("/tablet/", "/api/v1/kit", "/sign-in/"):
        assert client.get(address).status_code == 200
    cookies = sign_in(client, interviewer).cookies
    assert (cookies[names["handed"]].value, cookies[names["user"]].value) == (
        "",
        str(interviewer.pk),
    )


def test_the_page_that_a_tablet_keeps_is_the_same_for_everyone(client, interviewer):
    assert client_of(interviewer).get("/tablet/").content == client.get("/tablet/").content
