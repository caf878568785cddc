import errno
import logging
import sys

import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from django.urls import path

from chanceboard import urls
from tests.support.server import run


def full_disk(request):
    raise OSError(errno.ENOSPC, "No space left on device")


def full_database(request):
    connection.cursor().execute("DO $$ BEGIN RAISE disk_full; END $$")


VIEWS = {
    "bug/<secret>": lambda request, secret: 1 / 0,
    "disk": full_disk,
    "database": full_database,
    "nul": lambda request: User.objects.filter(username="\0").exists(),
    "surrogate": lambda request: User.objects.filter(username="\ud800").exists(),
}
NO_DATABASE = """
import django; django.setup()
from django.test import Client
client = Client(raise_request_exception=False, HTTP_HOST="localhost")
client.cookies["chanceboard-session"] = "a" * 32
for address in ("/", "/nowhere/", "/api/v1/interviews/00000000-0000-0000-0000-000000000000"):
    reply = client.get(address)
    print(reply.status_code, reply["Content-Type"].split(";")[0], "not answering" in reply.text)
"""


@pytest.fixture
def client(settings, db):
    class Routes:
        urlpatterns = (
            *(path(f"{top}{name}", view) for name, view in VIEWS.items() for top in ("", "api/")),
            *urls.urlpatterns,
        )

    settings.ROOT_URLCONF = Routes
    return Client(raise_request_exception=False)


@pytest.mark.parametrize("top", ["/", "/api/"])
@pytest.mark.parametrize(
    ("name", "status", "code"),
    [
        ("nowhere", 404, "not-found"),
        ("bug/x", 500, "server-error"),
        ("disk", 503, "unavailable"),
        ("database", 503, "unavailable"),
        ("nul", 400, "malformed"),
        ("surrogate", 400, "malformed"),
    ],
)
def test_a_failure_is_a_page_or_the_apis_error(client, top, name, status, code):
    reply = client.get(top + name)
    assert reply.status_code == status
    assert reply.json()["error"]["code"] == code if top == "/api/" else "<h1>" in reply.text
    assert "camera=()" in reply["Permissions-Policy"]
    assert reply["Referrer-Policy"] == "strict-origin"


def test_a_database_that_is_down_gives_503():
    env = {"DJANGO_SETTINGS_MODULE": "chanceboard.settings", "SECRET_KEY": "for this test"}
    assert run(sys.executable, "-c", NO_DATABASE, env=env).stdout.splitlines() == [
        "503 text/html True",
        "503 text/html True",
        "503 application/json True",
    ]


def test_the_log_names_the_route_and_not_the_secret_in_it(client, monkeypatch):
    (handler,) = (found for found in logging.root.handlers if found.name == "stderr")
    lines = []
    monkeypatch.setattr(handler, "emit", lambda record: lines.append(record.getMessage()))
    client.get("/bug/sésame?token=sesame")
    Client(enforce_csrf_checks=True).post("/bug/sesame")
    assert lines == [
        "Internal Server Error: /bug/<secret>",
        "Forbidden (CSRF cookie not set.): /bug/<secret>",
    ]
