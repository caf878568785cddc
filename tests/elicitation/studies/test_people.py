import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.studies.actions.members import accept_invitation, remove_member
from elicitation.studies.models import Member, Token
from tests.support.accounts import PASSWORD, link_in, opened, sign_in
from tests.support.server import free_port
from tests.support.staff import client_of, member

PEOPLE, JOIN = "/studies/pilot/people/", "/account/invitation/"
NEW = {"username": "nia", "password1": PASSWORD, "password2": PASSWORD}


def invite(by, role="interviewer"):
    return link_in(client_of(by).post(PEOPLE, {"name": "Nia", "role": role}).text)


def page_of(user):
    return f"{PEOPLE}{Member.objects.get(user=user, study__slug='pilot').pk}/"


def roles(study):
    return dict(study.members.values_list("user__username", "role"))


def race(*moves):
    """How many of the moves, begun together, were not refused."""
    barrier = threading.Barrier(len(moves))

    def run(move):
        barrier.wait()
        try:
            move()
        except InputError:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(len(moves)) as pool:
        return sum(pool.map(run, moves))


def test_an_invitation_is_spent_by_joining_and_not_by_opening_it(study, chief):
    link = invite(chief, "analyst")
    assert link.partition("#")[2] not in str(list(Token.objects.values()))
    scanner, nia = opened(link), opened(link)
    assert "for <strong>Nia</strong>, as analyst" in scanner.get(JOIN).text
    assert "too short" in nia.post(JOIN, NEW | {"password1": "a", "password2": "a"}).text
    assert nia.post(JOIN, NEW).url == "/studies/pilot/"
    assert nia.get("/studies/pilot/tokens/").status_code == 200
    assert scanner.post(JOIN, NEW | {"username": "second"}).status_code == 404
    assert roles(study) == {"chief": "administrator", "nia": "analyst"}


def test_someone_with_an_account_signs_in_and_joins_with_it(study, chief):
    User.objects.create_user("old", password=PASSWORD)
    client = opened(invite(chief))
    sign_in(client, "old")
    client.post(JOIN)
    assert roles(study)["old"] == "interviewer"


def test_a_member_who_opens_an_invitation_keeps_their_role_and_leaves_it_unused(study, chief):
    client = opened(invite(chief), client_of(chief))
    assert "already a member" in client.post(JOIN, follow=True).text
    client.post(JOIN, {"someone-else": ""})
    client.post(JOIN, NEW)
    assert roles(study) == {"chief": "administrator", "nia": "interviewer"}


@pytest.mark.parametrize("end", ["expired", "withdrawn", "its maker was demoted"])
def test_an_invitation_that_has_ended_lets_nobody_in(study, chief, end):
    client, other = opened(invite(chief)), client_of(member(study, "administrator", "other"))
    if end == "expired":
        Token.objects.update(expires_at=timezone.now())
    elif end == "withdrawn":
        other.post(f"{PEOPLE}invitations/{Token.objects.get().pk}/withdraw/")
    else:
        other.post(page_of(chief), {"role": "interviewer"})
    assert client.post(JOIN, NEW).status_code == 404
    assert not User.objects.filter(username="nia").exists()


def test_a_mailed_invitation_ignores_the_host_header_and_keeps_text_as_text(
    study, chief, mail, settings
):
    settings.ALLOWED_HOSTS = ["*"]
    study.title = "R&D\r\nBcc: x@example.net"
    study.save()
    asked = {"name": "Nia", "email": "nia@example.org", "role": "analyst"}
    client_of(chief).post(PEOPLE, asked, HTTP_HOST="forged.example.net")
    (sent,) = mail
    assert sent.recipients() == ["nia@example.org"]
    assert sent.subject == "Join R&D Bcc: x@example.net on Chanceboard"
    assert "R&D" in sent.body
    assert link_in(sent.body).startswith("https://survey.example.org/")
    assert "nia@example.org" in opened(link_in(sent.body)).get(JOIN).text


def test_an_invitation_that_cannot_be_mailed_is_shown_instead(chief, mail, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    asked = {"name": "Nia", "email": "nia@example.org", "role": "analyst"}
    page = client_of(chief).post(PEOPLE, asked).text
    assert "could not be sent" in page
    assert opened(link_in(page)).get(JOIN).status_code == 200


def test_removing_someone_ends_their_access_and_keeps_their_work(study, chief, ivy):
    interview, theirs = start_interview(study=study, mode="guided", by=ivy), client_of(ivy)
    client_of(chief).post(f"{page_of(ivy)}remove/")
    assert theirs.get("/studies/pilot/interviews/").status_code == 404
    assert study.interviews.get(pk=interview.pk).interviewer == ivy
    assert study.audit.filter(by=chief, action="Removed someone", detail="ivy, interviewer")


def test_a_study_keeps_an_administrator_who_can_sign_in(study, chief, ivy):
    User.objects.filter(pk=member(study, "administrator", "gone").pk).update(is_active=False)
    client = client_of(chief)
    for address in (page_of(chief), f"{page_of(chief)}remove/"):
        assert "only administrator" in client.post(address, {"role": "analyst"}, follow=True).text
    client.post(page_of(ivy), {"role": "administrator"})
    assert client.post(f"{page_of(chief)}remove/").url == "/"
    assert roles(study) == {"ivy": "administrator", "gone": "administrator"}


def test_an_administrator_cannot_reach_another_studys_member_through_their_own(new_study, chief):
    theirs = member(new_study("other"), "analyst").memberships.get()
    for end in ("", "remove/", "reset/"):
        reply = client_of(chief).post(f"{PEOPLE}{theirs.pk}/{end}", {"role": "interviewer"})
        assert reply.status_code == 404
    assert Client().post("/account/link/", {"link": "#wrong"}).status_code == 404


@pytest.mark.django_db(transaction=True)
def test_races_spend_a_link_once_and_leave_an_administrator(study, chief):
    invite(chief, "administrator")
    token = Token.objects.get()
    users = [User(username=f"u{n}") for n in range(4)]
    assert race(*(lambda u=u: accept_invitation(invitation=token, user=u) for u in users)) == 1
    assert race(*(lambda m=m: remove_member(member=m, by=None) for m in study.members.all())) == 1
    assert list(roles(study).values()) == ["administrator"]
