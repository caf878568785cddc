"""One PostgreSQL database as a whole: what it holds, dumping it, and loading a dump into it."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from chanceboard.hosting.backups.archive import CHUNK
from chanceboard.hosting.programs import client_program
from elicitation.errors import InputError

_MAINTENANCE_LOCK = 0x43424D41494E54


class Database:
    def __init__(self, url: str, connection: psycopg.Connection[Any]) -> None:
        self._url, self._connection = url, connection

    def lock(self) -> None:
        """Wait for any other migration or restore to end. The lock goes with the connection."""
        self._connection.execute("SELECT pg_advisory_lock(%s)", [_MAINTENANCE_LOCK])

    def tables(self) -> list[str]:
        query = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
        return [name for (name,) in self._connection.execute(query)]

    def migrations(self) -> list[tuple[str, str]]:
        if "django_migrations" not in self.tables():
            return []
        query = "SELECT app, name FROM public.django_migrations ORDER BY id"
        return self._connection.execute(query).fetchall()

    def is_in_use(self) -> bool:
        others = """
            SELECT 1 FROM pg_stat_activity WHERE datname = current_database()
            AND usename = session_user AND backend_type = 'client backend'
            AND pid <> pg_backend_pid()
        """
        # A connection stays listed for a moment after its process has gone.
        for _ in range(10):
            if not self._connection.execute(others).fetchone():
                return False
            time.sleep(0.1)
        return True

    @contextmanager
    def dump(self) -> Iterator[tuple[list[tuple[str, str]], Iterator[bytes]]]:
        """The migrations and the SQL as of one instant. Others go on writing meanwhile."""
        self._connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        with self._connection.transaction():
            ((snapshot,),) = self._connection.execute("SELECT pg_export_snapshot()").fetchall()
            yield self.migrations(), self._sql(snapshot)

    def load(self, sql: Iterator[bytes]) -> None:
        """Put a dump in place of what the database holds, in one transaction."""
        flags = ("--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", "--set=VERBOSITY=terse")
        failure = "The backup could not be loaded, and nothing was changed."
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
        with self._run("psql", flags, failure, **pipes) as psql, suppress(BrokenPipeError):
            assert psql.stdin
            with psql.stdin as pipe:
                # Not --single-transaction, which would commit half a dump if we were killed.
                pipe.write(b"BEGIN; SET client_min_messages = error;\n")
                pipe.write(b"DROP SCHEMA IF EXISTS public CASCADE;\n")
                # Servers before 17 lack this setting, which opens every dump.
                pipe.write(next(sql, b"").replace(b"\nSET transaction_timeout = 0;", b"", 1))
                pipe.writelines(sql)
                pipe.write(b"\nCOMMIT;\n")
        self._connection.execute("ANALYZE")

    def _sql(self, snapshot: str) -> Iterator[bytes]:
        # The queue has a schema of its own, and only repeats what the outbox holds.
        flags = ("--schema=public", "--no-owner", "--no-privileges", "--no-tablespaces")
        flags_here = (*flags, "--encoding=UTF8", f"--snapshot={snapshot}")
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        with self._run("pg_dump", flags_here, "No backup was made.", **pipes) as pg_dump:
            assert pg_dump.stdout
            while chunk := pg_dump.stdout.read(CHUNK):
                yield chunk

    @contextmanager
    def _run(
        self, program: str, flags: tuple[str, ...], failure: str, **pipes: Any
    ) -> Iterator[subprocess.Popen[Any]]:
        address: dict[str, Any] = conninfo_to_dict(self._url)
        # Any user can read a command line.
        password = {"PGPASSWORD": address.pop("password")} if "password" in address else {}
        command = [str(self._find(program)), "-w", f"--dbname={make_conninfo(**address)}"]
        with tempfile.TemporaryFile() as errors:
            with subprocess.Popen(
                [*command, *flags], env=os.environ | password, stderr=errors, **pipes
            ) as process:
                yield process
            if process.returncode:
                errors.seek(0)
                said = errors.read(2000).decode(errors="replace").strip()
                raise InputError(f"{failure} {said or f'{program} was stopped.'}")

    def _find(self, program: str) -> Path:
        server = self._connection.info.server_version // 10_000
        tls = self._connection.pgconn.ssl_in_use
        # pg_dump refuses a server that is newer than itself. psql does not mind.
        at_least = server if program == "pg_dump" else 0
        if found := client_program(program, at_least=at_least, tls=tls):
            return found
        cause = (
            f"is reached over TLS, which the bundled {program} lacks"
            if tls
            else f"runs on PostgreSQL {server}, which is newer than the bundled {program}"
        )
        raise InputError(
            f"This database {cause}. Install PostgreSQL's client programs, "
            f"of version {server} or newer, on the PATH."
        )


@contextmanager
def connect(url: str) -> Iterator[Database]:
    try:
        connection = psycopg.connect(url, autocommit=True, connect_timeout=10)
    except psycopg.ProgrammingError:
        # The library's message would quote the address, password and all.
        raise InputError("DATABASE_URL must be postgresql://user:password@host/name.") from None
    except psycopg.Error as error:
        raise InputError(f"The database does not answer: {error}") from None
    try:
        with connection:
            yield Database(url, connection)
    except psycopg.Error as error:
        raise InputError(f"The database failed: {error}") from None
