import pytest
from django.contrib.auth.models import User
from django.test import Client

from elicitation.studies.models import Member, Token
from tests.support.accounts import NEW_PASSWORD, PASSWORD, is_signed_in, link_in, opened, sign_in
from tests.support.staff import client_of

CHOOSE, FORGOTTEN = "/account/new-password/", "/sign-in/forgotten/"


def ask_for_link(by, user):
    found = Member.objects.get(user=user, study__slug="pilot")
    return client_of(by).post(f"/studies/pilot/people/{found.pk}/reset/", follow=True).text


def gain(right, user, new_study):
    if right == "the site":
        User.objects.filter(pk=user.pk).update(is_superuser=True)
    else:
        Member.objects.create(study=new_study("other"), user=user, role="interviewer")


def test_a_reset_link_works_once_ends_old_sessions_and_lifts_a_lock_out(chief, ivy):
    old, link = client_of(ivy), link_in(ask_for_link(chief, ivy))
    assert [sign_in(Client(), "ivy", "wrong").status_code for _ in range(5)][-1] == 429
    first, second = opened(link), opened(link)
    assert first.post(CHOOSE, NEW_PASSWORD).url == "/"
    assert second.post(CHOOSE, NEW_PASSWORD).status_code == 404
    assert (is_signed_in(first), is_signed_in(old)) == (True, False)
    assert sign_in(Client(), "ivy", NEW_PASSWORD["new_password1"]).status_code == 302


@pytest.mark.parametrize("right", ["another study", "the site"])
def test_an_administrator_cannot_take_over_an_account_with_rights_beyond_theirs(
    chief, ivy, new_study, right
):
    made_earlier = opened(link_in(ask_for_link(chief, ivy)))
    gain(right, ivy, new_study)
    assert "only a site administrator can reset" in ask_for_link(chief, ivy)
    assert made_earlier.post(CHOOSE, NEW_PASSWORD).status_code == 404
    assert User.objects.get(pk=ivy.pk).check_password(PASSWORD)


def test_the_other_study_counts_as_theirs_only_if_they_administer_it(chief, ivy, new_study):
    gain("another study", ivy, new_study)
    other = Member.objects.get(study__slug="other").study
    mine = Member.objects.create(study=other, user=chief, role="analyst")
    assert "only a site administrator can reset" in ask_for_link(chief, ivy)
    Member.objects.filter(pk=mine.pk).update(role="administrator")
    client = opened(link_in(ask_for_link(chief, ivy)))
    assert client.get(CHOOSE).status_code == 200
    chief.memberships.all().delete()
    assert client.get(CHOOSE).status_code == 404


def test_nobody_gets_round_their_own_password_with_a_reset_link(chief):
    assert "on your account page" in ask_for_link(chief, chief)
    assert not Token.objects.exists()


def test_a_mailed_reset_says_nothing_of_who_has_an_account_and_is_not_repeated(
    ivy, mail, client, settings
):
    settings.ALLOWED_HOSTS = ["*"]
    User.objects.update(email="ivy@example.org")
    replies = [
        client.post(FORGOTTEN, {"email": email}, HTTP_HOST="forged.example.net")
        for email in ("nobody@example.org", "IVY@example.org", "ivy@example.org")
    ]
    assert {(reply.status_code, reply.url) for reply in replies} == {(302, "/sign-in/")}
    (sent,) = mail
    assert sent.to == ["ivy@example.org"]
    assert link_in(sent.body).startswith("https://survey.example.org/")
    assert opened(link_in(sent.body)).post(CHOOSE, NEW_PASSWORD).url == "/"


def test_no_mail_goes_out_until_the_site_knows_its_own_address(ivy, mail, client, settings):
    settings.PUBLIC_URL = ""
    User.objects.update(email="ivy@example.org")
    page = client.post(FORGOTTEN, {"email": "ivy@example.org"}).text
    assert "Ask your study" in " ".join(page.split())
    assert mail == []


def test_changing_a_password_needs_the_old_one_and_signs_other_devices_out(ivy):
    here, there = client_of(ivy), client_of(ivy)
    assert (
        "not your current" in here.post("/account/password/", NEW_PASSWORD | {"password": "x"}).text
    )
    assert is_signed_in(there)
    here.post("/account/password/", NEW_PASSWORD | {"password": PASSWORD})
    assert (is_signed_in(here), is_signed_in(there)) == (True, False)


def test_changing_an_address_needs_the_password_and_ends_reset_links(chief, ivy):
    client, link = client_of(ivy), opened(link_in(ask_for_link(chief, ivy)))
    for password, stored, status in (("wrong", "", 200), (PASSWORD, "new@example.org", 404)):
        client.post("/account/email/", {"email": "new@example.org", "password": password})
        assert User.objects.get(pk=ivy.pk).email == stored
        assert link.get(CHOOSE).status_code == status
