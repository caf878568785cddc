"""How many one-field pages oTree stores a second, from an environment of its own."""

import asyncio
import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import quote, urlencode, urlsplit

import httpx
from django.db import connection

from benchmarks.processes import listening
from benchmarks.wire import Line, Reply, request
from tests.support.server import free_port

PACKAGES = ("otree==6.0.15", "psycopg2-binary==2.9.13")
HOME = Path(sys.prefix, "otree")
PEOPLE, PAGES = 16, 25

_SETTINGS = f"""
SESSION_CONFIGS = [dict(name="choices", app_sequence=["choices"], num_demo_participants=1)]
SESSION_CONFIG_DEFAULTS = dict(real_world_currency_per_point=1, participation_fee=0)
LANGUAGE_CODE, ADMIN_USERNAME, SECRET_KEY = "en", "admin", "{secrets.token_hex()}"
"""
_APP = f"""
from otree.api import *

class C(BaseConstants):
    NAME_IN_URL, PLAYERS_PER_GROUP, NUM_ROUNDS = "choices", None, {PAGES + 1}

class Subsession(BaseSubsession): pass
class Group(BaseGroup): pass

class Player(BasePlayer):
    choice = models.IntegerField()

class Choice(Page):
    form_model, form_fields = "player", ["choice"]

page_sequence = [Choice]
"""
_PAGE = "{{ block content }}{{ formfields }}{{ next_button }}{{ endblock }}"


def pages_a_second() -> float:
    programs = _install()
    with connection.cursor() as cursor:
        cursor.execute("CREATE DATABASE otree")
    ours = connection.connection.info
    assert ours.host, "with no host, oTree would look for some other PostgreSQL"
    place = urlencode({"host": ours.host, "port": ours.port})
    env = os.environ | {
        "DATABASE_URL": f"postgresql://{ours.user}:{quote(ours.password)}@/otree?{place}",
        "OTREE_PRODUCTION": "1",
        "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
    }
    port = free_port()
    with tempfile.TemporaryDirectory() as project:
        files = {"settings.py": _SETTINGS, "choices/__init__.py": _APP, "_static/none": ""}
        for name, text in (files | {"choices/Choice.html": _PAGE}).items():
            Path(project, name).parent.mkdir(exist_ok=True)
            Path(project, name).write_text(text)
        command = [str(programs / "otree"), "prodserver1of2", f"127.0.0.1:{port}"]
        with listening(command, port, cwd=project, env=env):
            session = httpx.post(
                f"http://127.0.0.1:{port}/api/sessions",
                json={"session_config_name": "choices", "num_participants": PEOPLE},
                timeout=120,
                trust_env=False,
            )
            link = urlsplit(session.raise_for_status().json()["session_wide_url"]).path
            return asyncio.run(_play(port, link))


def _install() -> Path:
    if not (HOME / "bin/otree").exists():
        subprocess.run([sys.executable, "-m", "venv", HOME], check=True)
        subprocess.run([HOME / "bin/pip", "install", "--quiet", *PACKAGES], check=True)
    return HOME / "bin"


async def _play(port: int, link: str) -> float:
    lines = [Line(port) for _ in range(PEOPLE)]
    firsts = [await _follow(line, link) for line in lines]
    began = time.perf_counter()
    await asyncio.gather(*(_answer(line, page) for line, page in zip(lines, firsts, strict=True)))
    return PEOPLE * PAGES / (time.perf_counter() - began)


async def _follow(line: Line, path: str) -> str:
    """Load a page as a browser would, and give the address where the redirects end."""
    while (reply := await line.send(request("GET", path, {}))).status != 200:
        path = _next(reply)
    return path


def _next(reply: Reply) -> str:
    assert reply.status in (302, 303, 307), reply
    return re.sub("^http://[^/]+", "", reply.headers["location"])


async def _answer(line: Line, page: str) -> None:
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    for _ in range(PAGES):
        # oTree redirects to a new page only once it has accepted and stored the answer.
        after = _next(await line.send(request("POST", page, form, b"choice=1")))
        assert after != page
        page = await _follow(line, after)
    line.close()
