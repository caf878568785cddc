"""`backup`, `restore` and upgrades, as commands. A start takes seconds, so it is one story."""

import re
from zipfile import ZipFile

import httpx
import psycopg

from chanceboard.hosting.local.folder import DataFolder
from tests.support.server import COMMAND, SIGN_IN, free_port, run
from tests.support.studies import new_slug

INTERVIEW = """
    from elicitation.fieldwork.actions.starting import issue_key, start_interview
    from elicitation.protocols.files import load_protocol
    from elicitation.studies.actions import create_study

    title = "Zoë's \\\\ study; --"
    study = create_study(slug="SLUG", title=title, protocol=load_protocol("short"), by=None)
    interview = start_interview(study=study, by=None, mode="self")
    print(interview.pk, issue_key(interview=interview))
"""


def cli(*args):
    done = run(*COMMAND, *args)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def refused(*args):
    done = run(*COMMAND, *args)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False), done.stderr
    return done.stderr


def rows(backup):
    """Every table's rows and every sequence's position."""
    with ZipFile(backup) as zipped:
        dump = zipped.read("database.sql").decode()
    tables = re.findall(r"^COPY (\S+) [^\n]*\n(.*?)^\\\.$", dump, re.MULTILINE | re.DOTALL)
    found = {table: sorted(lines.split("\n")) for table, lines in tables}
    return found | {"sequences": re.findall(r"setval\(.*", dump)}


def change(data, statement):
    with DataFolder(data).database() as postgres, psycopg.connect(postgres.url) as database:
        database.execute(statement)


def test_everything_survives_a_restore_and_an_upgrade(server, start_server, tmp_path):
    slug, data = new_slug(), tmp_path / "new data"
    first, second = tmp_path / "a backup.zip", tmp_path / "second.zip"
    cookie, session, interview, key = server.python(
        SIGN_IN + INTERVIEW.replace("SLUG", slug)
    ).split()
    cli("backup", "--out", first, "--data", server.data)
    assert "--overwrite" in refused("backup", "--out", first, "--data", server.data)

    second.write_bytes(first.read_bytes()[:-200])
    assert "damaged" in refused("restore", second, "--data", data)
    assert not data.exists()
    cli("restore", first, "--data", data)
    assert not [path for path in (data, *data.iterdir()) if path.stat().st_mode & 0o077]
    cli("backup", "--out", second, "--overwrite", "--data", data)
    assert rows(second) == rows(first)
    assert interview in "".join(rows(second)["public.interviews_interview"])

    # Without one app's migrations, it is the data of an older release.
    change(
        data,
        "DROP TABLE operations_heartbeat; DELETE FROM django_migrations WHERE app = 'operations'",
    )
    export = ("export", slug, "--out", tmp_path / "values.csv", "--data", data)
    assert "chanceboard migrate" in refused(*export)
    restored = start_server(data=data)
    (copy,) = (data / "backups").iterdir()
    assert str(copy) in restored.output
    assert set(rows(first)) - set(rows(copy)) == {"public.operations_heartbeat"}
    assert restored.health()["down"] == []

    with httpx.Client(base_url=restored.url, trust_env=False, timeout=60) as client:
        page = client.get("/", headers={"Cookie": f"{cookie}={session}"})
        assert (page.status_code, "Zoë" in page.text) == (200, True)
        link = {"Authorization": f"Bearer {key}"}
        assert client.get(f"/api/v1/interviews/{interview}", headers=link).status_code == 200
    restored.stop()

    change(data, "INSERT INTO django_migrations VALUES (9999, 'studies', '9999_future', now())")
    assert "newer Chanceboard" in refused(*export)
    assert "newer Chanceboard" in refused("serve", "--data", data, "--port", free_port())
    assert list((data / "backups").iterdir()) == [copy]
