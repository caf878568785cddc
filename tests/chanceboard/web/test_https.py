import re
import secrets
import sys

import httpx
import pytest

from tests.support.accounts import NEW_PASSWORD, link_in
from tests.support.server import run

PUBLIC = "https://survey.example.org"


def check(public_url):
    env = {
        "DJANGO_SETTINGS_MODULE": "chanceboard.settings",
        "SECRET_KEY": secrets.token_urlsafe(50),
        "PUBLIC_URL": public_url,
    }
    return run(sys.executable, "-m", "django", "check", "--deploy", "--fail-level=WARNING", env=env)


def test_one_variable_makes_the_deployment_check_clean():
    done = check(PUBLIC)
    assert (done.returncode, "no issues (0 silenced)" in done.stdout) == (0, True), done.stderr


def test_a_public_address_with_no_scheme_is_refused_and_not_ignored():
    assert "PUBLIC_URL must be like" in check("survey.example.org").stderr


@pytest.mark.django_db
def test_plain_http_works_by_default_and_believes_no_proxy_header(client):
    reply = client.get("/sign-in/", headers={"X-Forwarded-For": "192.0.2.1"})
    assert (reply.status_code, reply.cookies["chanceboard-csrf"]["secure"]) == (200, "")
    assert reply.wsgi_request.META["REMOTE_ADDR"] == "127.0.0.1"


def test_behind_a_proxy_a_locked_out_site_administrator_recovers_by_the_command(start_server):
    server = start_server(env={"PUBLIC_URL": PUBLIC})
    server.python("""
        from django.contrib.auth.models import User
        from django_otp.plugins.otp_totp.models import TOTPDevice
        TOTPDevice.objects.create(user=User.objects.create_superuser("root", is_active=False))
    """)
    cookies = {}

    def get(address, **headers):
        return httpx.get(server.url + address, headers=headers, trust_env=False)

    def post(address, data, visitor="192.0.2.1"):
        """As a proxy passes on a browser's request."""
        headers = {
            "Host": "survey.example.org",
            "Origin": PUBLIC,
            "X-Forwarded-Proto": "https",
            "X-Forwarded-For": f"203.0.113.{secrets.randbelow(250)}, {visitor}",
            "X-CSRFToken": "c" * 32,
            "Cookie": "; ".join(map("=".join, (cookies | {csrf: "c" * 32}).items())),
        }
        reply = httpx.post(server.url + address, data=data, headers=headers, trust_env=False)
        for cookie in reply.headers.get_list("Set-Cookie"):
            assert "; Secure" in cookie
            cookies.update(re.findall(r"^([^=]+)=([^;]*)", cookie))
        return reply

    assert get("/healthz", Host="web:8000").json()["database"] == "ok"
    assert get("/sign-in/").headers["Location"] == f"{PUBLIC}/sign-in/"
    page = get("/sign-in/", **{"X-Forwarded-Proto": "https"})
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    csrf = page.headers["Set-Cookie"].partition("=")[0]

    guess = {"username": "root", "password": "wrong"}
    assert [post("/sign-in/", guess).status_code for _ in range(5)][-1] == 429
    assert post("/sign-in/", guess, visitor="192.0.2.2").status_code == 200

    unknown = server.cli("account", "recover", "rot")
    assert (unknown.returncode, "Site administrators: root" in unknown.stderr) == (2, True)
    link = link_in(server.cli("account", "recover", "root", "--remove-two-factor").stdout)
    post("/account/link/", {"link": link})
    assert post("/account/new-password/", NEW_PASSWORD).headers["Location"] == "/"
    assert link.partition("#")[2] not in server.logs()
