"""What was under way when the server was restarted."""

import subprocess
import sys
from contextlib import ExitStack

import psycopg
import pytest
from django.db import OperationalError, connection

from chanceboard.hosting.local.folder import DataFolder
from chanceboard.reconnecting import despite_restarts
from tests.support.server import COMMAND, clean_environment, run, wait_for
from tests.support.studies import query

STUDY = """
    from elicitation.protocols.files import load_protocol
    from elicitation.studies.actions import create_study
    create_study(slug="s", protocol=load_protocol("short"), by=None)
    from tests.scoring.results.samples import analyse, new_study, rows
    analyse(new_study("fitted", rows(3)))
"""
QUEUE = """
    import io
    from django.contrib.auth.models import User
    from designer.drafting.documents import document_of
    from designer.models import Rehearsal
    from scoring.exchange.actions.queueing import queue_import
    from elicitation.studies.queries import current_version, study_named
    from elicitation.studies.uploads import TableUpload
    from elicitation.tables.previews import ColumnMatching

    study, text = study_named("s"), b"respondent,state,tto\\na,dead,0\\n"
    file = io.BytesIO(text)
    upload = TableUpload("file", file, ColumnMatching(file), "a.csv", len(text), False, "")
    queue_import(study=study, upload=upload, method="", by=User.objects.create_user("ann"))
    # As a worker that died leaves one: begun, and with no message in the queue.
    document = document_of(current_version(study).protocol)
    Rehearsal.objects.create(study=study, document=document, respondents=10, noise=0.1, percent=1)
"""
LOSES_THE_DATABASE = """
from django.db import connection
from chanceboard import cli
from chanceboard.hosting.local import attach

def lose_it(*args, **options):
    connection.cursor().execute("SELECT pg_terminate_backend(pg_backend_pid())")

attach._check_release = lose_it
cli.main()
"""


def test_commands_imports_and_rehearsals_carry_on_after_a_restart(start_server):
    server = start_server()
    with ExitStack() as stack:

        def begin(*arguments):
            command = [*COMMAND, *arguments, "--data", str(server.data)]
            output = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            process = stack.enter_context(
                subprocess.Popen(command, env=clean_environment(), **output)
            )
            stack.callback(process.kill)
            return process

        # These locks keep each piece of work in the middle until the server stops.
        holder = psycopg.connect(DataFolder(server.data).announced().database_url)
        stack.callback(holder.close)
        holder.execute("LOCK results_snapshot, interviews_loggedevent IN SHARE MODE")
        server.python(STUDY)
        holder.execute("LOCK interviews_import IN SHARE MODE")
        simulating = begin("simulate", "s", "--respondents", "2")
        waiting = begin("results", "fitted", "--model", "loglinear", "--wait", "120")
        server.python(QUEUE)
        for begun in (
            "interviews_interview",
            "results_analysis WHERE NOT listed",
            "transfer_queuedimport WHERE saved = 0",
        ):
            wait_for(lambda begun=begun: query(server, f"SELECT 1 FROM {begun}"))
        server.stop()
        server.start()
        said, complaints = simulating.communicate(timeout=120)
        assert ("2 complete" in said, complaints) == (True, "")
        said, complaints = waiting.communicate(timeout=120)
        assert (waiting.returncode, complaints) == (0, "")
    assert not query(server, "SELECT 1 FROM studies_token WHERE name = 'Simulated respondents'")
    wait_for(lambda: query(server, "SELECT 1 FROM transfer_queuedimport WHERE status = 'done'"))
    assert len(query(server, "SELECT 1 FROM interviews_valuation WHERE respondent = 'a'")) == 1
    assert not query(server, "SELECT 1 FROM transfer_queuedimportpart")
    wait_for(lambda: query(server, "SELECT 1 FROM design_rehearsal WHERE report IS NOT NULL"))


def test_a_command_that_loses_its_database_says_so_with_no_traceback(server):
    arguments = ["study", "create", "lost", "--protocol", "short", "--data", server.data]
    done = run(sys.executable, "-c", LOSES_THE_DATABASE, *arguments)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: The database stopped answering")


def test_an_action_is_repeated_after_a_lost_connection_but_not_after_other_trouble(
    transactional_db,
):
    statements = [
        "SELECT pg_terminate_backend(pg_backend_pid())",
        "DO $$ BEGIN RAISE disk_full; END $$",
        "SELECT 1",
    ]

    def action():
        try:
            connection.cursor().execute(statements.pop(0))
        finally:
            # As the demo's respondents do, to revoke their token.
            despite_restarts(lambda: connection.cursor().execute("SELECT 1"), patience=60)

    with pytest.raises(OperationalError, match="disk_full"):
        despite_restarts(action, patience=60)
    assert statements == ["SELECT 1"]
