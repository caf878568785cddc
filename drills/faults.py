"""Break each part in turn while simulated respondents answer, then audit what was stored."""

import errno
import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

import httpx
import psycopg
from psycopg.rows import dict_row

from drills.stalling import Stalls
from drills.tablets import MISHAPS, Tablet
from elicitation.procedures.events import Event
from tests.support.server import COMMAND, run, wait_for

SLUG, MODEL = "drill", "maut-mean"
PATIENCE = 240
SET_UP = f"""
    from datetime import timedelta
    from elicitation.protocols.files import load_protocol
    from elicitation.studies.actions import create_study, issue_token
    from elicitation.studies.models import Role, Token

    study = create_study(slug="{SLUG}", protocol=load_protocol("torrance"), by=None)
    purpose, role = Token.Purpose.API, Role.INTERVIEWER
    print(issue_token(purpose=purpose, lifetime=timedelta(days=1), study=study, role=role))
"""


class Drill:
    def __init__(self, stack, tablets, say=print, browser=None):
        """`browser` is a BrowserTablet, which only storage failures need."""
        self.stack, self.say, self.browser = stack, say, browser
        self.faults = Counter()
        token = stack.python(SET_UP).strip()
        self.tablets = [Tablet(stack.client(), SLUG, token, seed) for seed in range(tablets)]

    @contextmanager
    def answering(self):
        with ThreadPoolExecutor(len(self.tablets)) as threads:
            self._work = [threads.submit(tablet.work) for tablet in self.tablets]
            try:
                self._wait_for_answers()
                yield
                if self.browser:
                    self.browser.finish()
            except BaseException:
                for tablet in self.tablets:
                    tablet.abandon.set()
                raise
            finally:
                for tablet in self.tablets:
                    tablet.finish.set()
            for work in self._work:
                work.result()

    def kill(self, name):
        self.faults["kills"] += 1
        with self._watching(f"kill -9 {name}"), self.stack.killed(name):
            if name in self.stack.answers_without:
                self._wait_for_answers()

    def fill(self, disk, *, crash=False):
        """Returns how often each error status was given. With `crash`, the database dies of it."""
        self.faults["full disks"] += 1
        ballast = disk / "ballast"
        with self._watching("full disk" + " and kill -9 database" * crash) as replies:

            def is_refusing():
                # Again and again, as the database gives space back now and then.
                _fill(ballast)
                return _errors(replies()).total() >= 2 * len(self.tablets)

            with ExitStack() as restarting:
                try:
                    self._wait(is_refusing)
                    if crash:
                        restarting.enter_context(self.stack.killed("database"))
                        until = time.monotonic() + 8
                        self._wait(lambda: is_refusing() and time.monotonic() > until)
                finally:
                    ballast.unlink()
        return _errors(replies())

    def fail_storage(self):
        self.faults["storage failures"] += 1
        self.browser.fail_storage()

    def stall(self, connections):
        """So many uploads, and so many downloads. Every tablet must be served meanwhile."""
        self.faults["stalls"] += 1
        with Stalls(self.stack.url, self.stack.trust) as stalls:
            stalls.upload(connections)
            stalls.download(connections)
            self._wait_for_answers(1)
            assert len(stalls.still_open()) == 2 * connections, "They were served only afterwards."

    def restore(self, folder):
        """Back up, let more be acknowledged and some be finished, and go back to the backup."""
        self.faults["restores"] += 1
        backup = folder / "backup.zip"
        _output(self.stack.cli("backup", "--out", backup, "--overwrite"))
        begun = [len(tablet.acknowledged) for tablet in self.tablets]
        if self.browser:
            # One ends, is sent and is put away. The next uses a reservation that the backup has.
            self.browser.restock()
            self.browser.tap()
        self._wait(
            lambda: all(len(t.acknowledged) > n for t, n in zip(self.tablets, begun, strict=True))
        )
        self._wait_for_answers()
        with self._watching("restore"), self.stack.stopped():
            for tablet in self.tablets:
                tablet.restores += 1
            _output(self.stack.cli("restore", backup, "--overwrite"))

    def audit(self, folder):
        """Raises AssertionError unless the log and the last snapshot are both right."""
        mishaps = sum((tablet.mishaps for tablet in self.tablets), Counter())
        self.say("Requests: " + ", ".join(f"{mishaps[name]} {name}" for name in MISHAPS))
        assert all(mishaps[name] for name in MISHAPS)
        self.say("Faults: " + ", ".join(f"{n:,} {name}" for name, n in self.faults.items()))
        self.audit_log()
        if self.browser:
            choices = self.browser.audit(self.query)
            self.say(
                f"All {choices:,} choices tapped in Chromium, in {len(self.browser.taps):,} "
                f"interviews, and its {self.browser.outcomes:,} outcomes are stored exactly once."
            )
        # Nothing may prod the worker until it has caught up by itself.
        wait_for(lambda: not self.query("SELECT 1 FROM studies_change"), PATIENCE)
        export, model = folder / "valuations.csv", ("--model", MODEL, "--json")
        _output(self.stack.cli("export", SLUG, "--out", export))
        fresh = json.loads(_output(run(*COMMAND, "fit", export, "--system", "hui1", *model)))
        snapshot = json.loads(_output(self.stack.cli("results", SLUG, *model)))
        assert snapshot == fresh, "The last snapshot differs from a fresh fit."
        self.say(f"The last snapshot equals a fresh fit of {fresh['respondents']['used']} people.")

    def audit_log(self):
        sent = Counter(
            _entry(event | {"interview_id": interview})
            for tablet in self.tablets
            for interview, events in tablet.acknowledged.items()
            for event in events
        )
        ours = "FROM interviews_interview WHERE simulated"
        events = f"SELECT * FROM interviews_loggedevent WHERE interview_id IN (SELECT id {ours})"
        stored = Counter(map(_entry, self.query(events)))
        lost, extra = (sent - stored).total(), (stored - sent).total()
        assert (lost, extra) == (0, 0), f"Events lost: {lost}. Doubled or never sent: {extra}."
        assert not self.query("SELECT 1 FROM interviews_branchevent")
        assert not self.query("SELECT 1 FROM fieldwork_unplacedinterview")
        statuses = Counter(row["status"] for row in self.query(f"SELECT status {ours}"))
        assert statuses == {"complete": sum(len(t.acknowledged) for t in self.tablets)}, statuses
        self.say(f"All {sent.total():,} acknowledged events are stored exactly once.")

    def query(self, sql, *values):
        with psycopg.connect(self.stack.database_url, row_factory=dict_row) as database:
            return database.execute(sql, values).fetchall()

    @contextmanager
    def _watching(self, fault):
        began, seen = time.monotonic(), [len(tablet.replies) for tablet in self.tablets]

        def replies():
            return [r for t, n in zip(self.tablets, seen, strict=True) for r in t.replies[n:]]

        yield replies
        self._wait_for_answers()
        # /healthz alone could still be going by a heartbeat from before the fault.
        (row,) = self.query("SELECT now()")
        heard = "SELECT 1 FROM operations_heartbeat WHERE received > %s"
        self._wait(lambda: self.query(heard, row["now"]))
        with self.stack.client() as client:
            self._wait(lambda: _is_healthy(client))
        errors = _errors(replies())
        self.say(
            f"{fault}: well again after {time.monotonic() - began:.1f} s; slowest request "
            f"{max(seconds for _, seconds in replies()):.1f} s; errors {dict(errors) or 'none'}"
        )

    def _wait_for_answers(self, steps=3):
        goals = {tablet: tablet.progress + steps for tablet in self.tablets}
        self._wait(lambda: all(tablet.progress >= goal for tablet, goal in goals.items()))

    def _wait(self, condition):
        def check():
            for work in self._work:
                if work.done():
                    work.result()
            return condition()

        wait_for(check, PATIENCE)


def _entry(event):
    details = {name: event.get(name) for name in ("interview_id", *Event._fields)}
    if details["position"] is not None:
        details["position"] = float(details["position"])
    return json.dumps(details, default=str)


def _errors(replies):
    return Counter(status for status, _ in replies if status and status >= 500)


def _is_healthy(client):
    with suppress(httpx.TransportError):
        return client.get("/healthz").status_code == 200
    return False


def _fill(ballast):
    assert ballast.parent.is_mount(), "Only a disk made for the drill may be filled."
    with ballast.open("ab", buffering=0) as file:
        try:
            while True:
                file.write(bytes(1 << 20))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise


def _output(done):
    assert done.returncode == 0, done.stderr
    return done.stdout
