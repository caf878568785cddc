import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from elicitation.studies.actions.accounts import make_reset_link
from elicitation.studies.actions.members import invite
from elicitation.studies.models import Token
from tests.support.accounts import NEW_PASSWORD, PASSWORD, app_code, is_signed_in, opened, sign_in
from tests.support.staff import client_of

CODE, SET_UP = "/sign-in/code/", "/account/two-factor/"


def turn_on(client):
    key = re.search(r'id="key">([^<]+)', client.get(SET_UP).text)[1]
    page = client.post(SET_UP, {"code": app_code(key), "password": PASSWORD}).text
    return key, re.findall(r"<li><code>([^<]+)", page)


@pytest.fixture
def factors(ivy):
    """The key and the recovery codes."""
    return turn_on(client_of(ivy))


def test_five_wrong_passwords_lock_one_name_at_one_address_for_ten_minutes(chief, ivy):
    assert [sign_in(Client(), "ivy", "x").status_code for _ in range(5)] == [200] * 4 + [429]
    assert sign_in(Client(), "ivy").status_code == 429
    assert sign_in(Client(), "chief").status_code == 302
    assert sign_in(Client(), "ivy", REMOTE_ADDR="192.0.2.9").status_code == 302
    assert sign_in(Client(), "ivy").status_code == 429
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=10))
    assert sign_in(Client(), "ivy").status_code == 302


def test_guesses_on_the_account_page_count_too_and_no_password_is_stored(ivy):
    client, guess = client_of(ivy), NEW_PASSWORD | {"password": "my guess"}
    assert [client.post("/account/password/", guess).status_code for _ in range(5)][-1] == 429
    stored = AccessAttempt.objects.get().post_data
    assert not any(password in stored for password in guess.values())


def test_a_session_lasts_thirty_days_from_its_last_day_of_use(ivy, client):
    sign_in(client, "ivy")
    session = client.session
    session["renewed"] = "2020-01-01"
    session.save()
    Session.objects.update(expire_date=timezone.now() + timedelta(hours=1))
    assert client.get("/").cookies["chanceboard-session"]["max-age"] == 2_592_000
    assert Session.objects.get().expire_date > timezone.now() + timedelta(days=29)
    assert "chanceboard-session" not in client.get("/").cookies


def test_staff_pages_are_not_cached_and_a_poll_after_sign_out_reloads_the_page(ivy):
    client = client_of(ivy)
    for address in ("/", "/account/", "/studies/pilot/interviews/", "/nowhere/"):
        assert "no-store" in client.get(address)["Cache-Control"]
    client.post("/sign-out/")
    assert client.get("/studies/pilot/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_turning_two_factor_on_needs_a_right_code_and_ends_other_sessions(ivy):
    here, there = client_of(ivy), client_of(ivy)
    assert "code is wrong" in here.post(SET_UP, {"code": "x", "password": PASSWORD}).text
    assert sign_in(Client(), "ivy").url == "/tablet/"
    _, codes = turn_on(here)
    assert len(set(codes)) == 10
    assert codes[0].replace("-", "") not in str(list(Token.objects.values()))
    assert (is_signed_in(here), is_signed_in(there)) == (True, False)


def test_a_password_alone_opens_neither_pages_nor_the_api(factors, client):
    assert sign_in(client, "ivy", query_params={"next": "/account/"}).url == CODE
    assert not is_signed_in(client)
    start = "/api/v1/studies/pilot/interviews"
    assert client.post(start, {}, "application/json").status_code == 401
    assert client.post(CODE, {"code": app_code(factors[0], 1)}).url == "/account/"
    assert client.post(start, {}, "application/json").status_code == 201


@pytest.mark.parametrize("kind", ["app", "recovery"])
def test_a_code_works_once(factors, kind):
    code = app_code(factors[0], 1) if kind == "app" else f" {factors[1][0].upper()} "
    for works in (True, False):
        sign_in(client := Client(), "ivy")
        client.post(CODE, {"code": code})
        assert is_signed_in(client) == works


def test_wrong_codes_slow_guessing_down(factors, client, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 600
    sign_in(client, "ivy")
    client.post(CODE, {"code": "x"})
    assert "Too many wrong codes" in client.post(CODE, {"code": app_code(factors[0], 1)}).text
    assert client.post(CODE, {"code": factors[1][0]}).url == "/tablet/"


def test_neither_a_reset_link_nor_an_invitation_passes_the_second_factor(factors, ivy, new_study):
    other, waiting = new_study("other"), Client()
    sign_in(waiting, "ivy")
    opened(invite(study=other, role="analyst", name="Ivy", by=None), waiting)
    waiting.post("/account/invitation/")
    assert (is_signed_in(waiting), other.members.count()) == (False, 0)
    client = opened(make_reset_link(user=ivy, by=None))
    assert client.post("/account/new-password/", NEW_PASSWORD).url == CODE
    assert not is_signed_in(client)
    assert waiting.post(CODE, {"code": factors[1][0]}).url == "/sign-in/", "the password changed"


def test_renewing_codes_or_turning_off_needs_the_password(factors, ivy):
    client = client_of(ivy)
    client.post(SET_UP, {"password": "x", "turn-off": ""})
    client.post(SET_UP, {"password": PASSWORD})
    assert sign_in(other := Client(), "ivy").url == CODE
    assert "code is wrong" in other.post(CODE, {"code": factors[1][0]}).text
    client.post(SET_UP, {"password": PASSWORD, "turn-off": ""})
    assert sign_in(Client(), "ivy").url == "/tablet/"
