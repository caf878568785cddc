"""Studies and interviews on a real server."""

import json
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

import psycopg
from psycopg.rows import dict_row

from chanceboard.hosting.local.folder import DataFolder

START = """
    import json
    from django.contrib.auth.models import User
    from elicitation.fieldwork.actions.starting import issue_key, start_interview
    from elicitation.interviews.links import runner_address
    from elicitation.protocols.files import load_protocol, parse_protocol
    from elicitation.studies.actions import create_study

    slug, protocol, mode, seed = json.loads({given!r})
    named = isinstance(protocol, str)
    protocol = load_protocol(protocol) if named else parse_protocol(protocol, "protocol")
    user, _ = User.objects.get_or_create(username="site-administrator", is_superuser=True)
    study = create_study(slug=slug, protocol=protocol, by=user)
    interview = start_interview(study=study, mode=mode, by=user, seed=seed)
    key = issue_key(interview=interview) if mode == "self" else None
    print(interview.pk, runner_address(interview, key))
"""


def query(server, statement, *values):
    url = DataFolder(server.data).announced().database_url
    with psycopg.connect(url, row_factory=dict_row) as database:
        cursor = database.execute(statement, values)
        return cursor.fetchall() if cursor.description else None


def new_slug():
    return f"study-{uuid4().hex[:8]}"


@dataclass
class Started:
    server: object
    slug: str
    id: str
    url: str

    def valuations(self):
        return self._rows("interviews_valuation", "step, id")

    def events(self):
        return self._rows("interviews_loggedevent", "seq")

    def _rows(self, table, order):
        statement = f"SELECT * FROM {table} WHERE interview_id = %s ORDER BY {order}"
        return query(self.server, statement, self.id)


def start_interview(server, protocol, mode="guided", seed=1):
    """A new study with one interview. `protocol` is a bundled name, a path or a document."""
    slug = new_slug()
    given = [slug, str(protocol) if isinstance(protocol, Path) else protocol, mode, seed]
    interview_id, address = server.python(START.format(given=json.dumps(given))).split()
    return Started(server, slug, interview_id, server.url + address)


def lose_events(server, interview_id):
    """As restoring a backup does, which also rewrites the interview's own row."""
    query(server, "DELETE FROM interviews_loggedevent WHERE interview_id = %s", interview_id)
    query(server, "UPDATE interviews_interview SET steps_done = 0 WHERE id = %s", interview_id)


def lose_interviews(server, slug):
    """As restoring a backup does, if it was made before the study had any fieldwork."""
    ours = "study_id = (SELECT id FROM studies_study WHERE slug = %(slug)s)"
    theirs = f"interview_id IN (SELECT id FROM interviews_interview WHERE {ours})"
    parts = ("loggedevent", "branchevent", "valuation", "backgroundanswer")
    tables = [*(f"interviews_{x}" for x in parts), "fieldwork_entry", "fieldwork_measurement"]
    wholes = ("interviews_interview", "fieldwork_reservation", "fieldwork_attempt")
    with psycopg.connect(DataFolder(server.data).announced().database_url) as database:
        for table in (*tables, *wholes):
            where = ours if table in wholes else theirs
            database.execute(f"DELETE FROM {table} WHERE {where}", {"slug": slug})
