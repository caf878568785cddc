"""Real web servers, with connections that stall or crawl."""

import os
import sys
import time
from dataclasses import dataclass
from http.client import HTTPResponse, IncompleteRead

import httpx
import pytest

from benchmarks.processes import listening
from chanceboard.hosting.address import Address
from chanceboard.hosting.local.children import web
from chanceboard.hosting.local.folder import DataFolder
from drills.stalling import LARGE_FILE, UNFINISHED_HEADERS, Stalls
from tests.support.server import SIGN_IN, clean_environment, free_port, wait_for
from tests.support.studies import new_slug, query, start_interview
from tests.support.tools import ROOT, find_caddy

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Stalls asks Linux for states")

MB = 2**20
SILENCE = 2
ROWS, PARTS = 25_000, 3
"""More rows than a cursor fetches at once, and a stored export of several parts."""
MAKE_STUDY = """
    from elicitation.interviews.actions.importing import import_valuations
    from elicitation.protocols.files import load_protocol
    from elicitation.studies.actions import create_study
    from elicitation.valuation import ValuationRow

    study = create_study(slug={slug!r}, protocol=load_protocol("short"), by=user)
    rows = [ValuationRow(f"person-{{n}}", "vas", n % 100, "dead") for n in range({rows})]
    import_valuations(study=study, rows=rows, name="many", by=user)
    export = study.exports.create(
        by=user, live=False, table="choices", suffix=".dta", free_text=False,
        size={parts} * 2**22
    )
    for part in range({parts}):
        export.parts.create(content=bytes([part]) * 2**22)
    print(export.pk)
"""
STORED = b"".join(bytes([part]) * 4 * MB for part in range(PARTS))


@dataclass
class LargeStudy:
    signed_in: dict
    table: str
    stored: str
    export_id: int


@pytest.fixture(scope="module")
def study(server):
    slug = new_slug()
    made = server.python(SIGN_IN + MAKE_STUDY.format(slug=slug, rows=ROWS, parts=PARTS))
    cookie, session, export = made.split()
    return LargeStudy(
        {"Cookie": f"{cookie}={session}"},
        f"/studies/{slug}/valuations.csv",
        f"/studies/{slug}/data/exports/{export}/",
        int(export),
    )


@pytest.fixture(scope="module")
def impatient(server):
    """The address of a second web server on the same data, which waits only SILENCE seconds."""
    folder, port = DataFolder(server.data), free_port()
    given = {"CHANCEBOARD_SILENCE_SECONDS": str(SILENCE), "GRANIAN_WORKERS": "1"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "environ", given)
        command = [sys.executable, "-m", *web(Address.of("127.0.0.1", port))]
    env = clean_environment(**folder.environment(folder.announced().database_url), **given)
    with listening(command, port, env=env):
        assert get(f"http://127.0.0.1:{port}", "/sign-in/").status_code == 200
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def behind_caddy(impatient, tmp_path):
    url = f"http://127.0.0.1:{(port := free_port())}"
    env = {"DOMAIN": url, "WEB_SERVERS": impatient, "CADDY_OPTIONS": "default_bind 127.0.0.1"}
    env |= {"HEALTH_PORT": str(free_port()), "HOME": str(tmp_path)}
    with listening([find_caddy(), "run", "--config", ROOT / "Caddyfile"], port, env=env):
        yield url


def get(url, path, headers=None):
    return httpx.get(url + path, headers=headers, timeout=60, trust_env=False)


def reply_on(connection):
    reply = HTTPResponse(connection)
    reply.begin()
    return reply


def test_others_are_served_beside_two_hundred_stalls_of_each_kind(server, study):
    started = start_interview(server, "short", mode="self")
    with Stalls(server.url) as stalls:
        stalls.upload(200)
        stalls.upload(200, endings=[UNFINISHED_HEADERS])
        stalls.download(200)
        stalls.download(20, study.stored, study.signed_in)
        stalls.download(200, study.table, study.signed_in)

        sync = httpx.post(
            f"{server.url}/api/v1/interviews/{started.id}/events",
            json={"events": []},
            headers={"Authorization": f"Bearer {started.url.rpartition('.')[2]}"},
            timeout=60,
            trust_env=False,
        )
        assert sync.json()["stored"] == 0
        assert get(server.url, "/static/tokens.css").status_code == 200
        assert get(server.url, study.stored, study.signed_in).content == STORED
        table = get(server.url, study.table, study.signed_in)
        assert (table.text.count("\n"), table.headers["Transfer-Encoding"]) == (ROWS + 1, "chunked")
        assert len(stalls.still_open()) == 820


def test_every_kind_of_silent_connection_is_dropped(impatient, study):
    with Stalls(impatient) as stalls:
        stalls.open(b"")
        stalls.upload(1, endings=[UNFINISHED_HEADERS])
        uploads = stalls.upload(2)
        large = {"Content-Type": "multipart/form-data; boundary=B", "Content-Length": 9 * MB}
        head = stalls.head("POST", "/new-study/import/", study.signed_in | large)
        uploads.append(stalls.open(head + b"\r\n" + bytes(3 * MB)))
        stalls.download(1)
        stalls.download(1, study.stored, study.signed_in)
        stalls.download(1, study.table, study.signed_in)
        stalls.download(1, "/api/v1/schema/?format=json", study.signed_in)  # It is not streamed.
        wait_for(lambda: not stalls.still_open(), 25)
        for reply in map(reply_on, uploads):
            # A tablet sends again after any reply that is not in the API's own shape.
            assert (reply.status, reply.headers["Content-Type"]) == (408, "text/plain")


def test_a_stalled_upload_is_dropped_behind_caddy(behind_caddy):
    with Stalls(behind_caddy) as stalls:
        stalls.upload(2)
        stalls.upload(1, endings=[b"Content-Length: %d\r\n\r\n" % (200 * MB)])
        wait_for(lambda: not stalls.still_open(), 25)
        assert [reply_on(each).status for each in stalls.connections] == [408, 408, 413]


def test_slow_connections_finish_though_they_take_longer_than_the_silence(impatient, study):
    body, steps = b"username=nobody&password=none", 12
    with Stalls(impatient) as stalls:
        (upload,) = stalls.upload(1, endings=[b"Content-Length: %d\r\n\r\n" % len(body)])
        opened = [stalls.download(1, p, study.signed_in) for p in (study.stored, study.table)]
        replies = [reply_on(connection) for (connection,) in opened]
        begun = [b"", b""]
        for step in range(steps):
            upload.sendall(body[step : step + 1])
            begun = [old + new.read(2**15) for old, new in zip(begun, replies, strict=True)]
            time.sleep(2 * SILENCE / steps)
        upload.sendall(body[steps:])
        assert reply_on(upload).status == 403  # The form was read, and has no CSRF token.
        assert begun[0] + replies[0].read() == STORED
        assert (begun[1] + replies[1].read()).count(b"\n") == ROWS + 1


@pytest.mark.parametrize(("signed_in", "size"), [(False, 200 * MB), (True, 203 * MB)])
def test_too_large_a_body_is_refused_before_any_of_it_is_sent(server, study, signed_in, size):
    headers = {"Content-Type": "multipart/form-data; boundary=B", "Content-Length": size}
    with Stalls(server.url) as stalls:
        head = stalls.head("POST", "/sign-in/", headers | (study.signed_in if signed_in else {}))
        assert reply_on(stalls.open(head + b"\r\n")).status == 413


@pytest.mark.parametrize("chunked", [False, True])
def test_a_large_file_arrives_whole_from_staff_and_from_nobody_else(server, study, chunked):
    def upload(headers):
        with httpx.Client(base_url=server.url, trust_env=False, timeout=60) as client:
            client.cookies.update(dict(value.split("=") for value in headers.values()))
            token = "x" * 32
            client.cookies.set(study.signed_in["Cookie"].rpartition("session=")[0] + "csrf", token)
            # The token comes last, so only a form that was read to its end passes the check.
            parts = [("file", ("a.csv", bytes(3 * MB))), ("csrfmiddlewaretoken", (None, token))]
            form = client.build_request("POST", "/new-study/import/", files=parts)
            content = iter([form.read()]) if chunked else form.read()
            kind = {"Content-Type": form.headers["Content-Type"]}
            return client.post(form.url, content=content, headers=kind).status_code

    assert (upload(study.signed_in), upload({})) == (200, 413)


def test_a_download_that_fails_midway_is_broken_off(server, study):
    """It spoils the stored export, so it comes last."""
    with Stalls(server.url) as stalls:
        reply = reply_on(*stalls.download(1, study.stored, study.signed_in))
        assert reply.read(1) == b"\0"
        query(server, "DELETE FROM transfer_exportpart WHERE export_id = %s", study.export_id)
        with pytest.raises(IncompleteRead):
            reply.read()


def test_a_static_file_keeps_its_length_for_head_and_its_ranges(server):
    size = len(get(server.url, LARGE_FILE).content)
    head = httpx.head(server.url + LARGE_FILE, trust_env=False)
    assert int(head.headers["Content-Length"]) == size > 3 * MB
    part = get(server.url, LARGE_FILE, {"Range": f"bytes={size - MB}-"})
    assert (part.status_code, len(part.content)) == (206, MB)


def test_stalls_go_only_to_loopback():
    with pytest.raises(ValueError, match="not on loopback"):
        Stalls("http://survey.invalid:8000")
