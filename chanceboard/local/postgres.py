"""The embedded PostgreSQL server."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import psycopg

from chanceboard.local import account
from chanceboard.local.leftovers import clear_database
from chanceboard.local.processes import OWN_GROUP, label_of, last_lines, open_log
from chanceboard.local.runtime import VERSION, Runtime
from elicitation.errors import InputError

USER = "chanceboard"
# Replaying the log after a crash can take minutes on a slow disk.
LONGEST_START = 300


class Postgres:
    """A cluster in `folder`, made on first use, and running for the length of a `with` block.

    Only its owner can connect: through a private socket, or on Windows by loopback with a password.
    """

    def __init__(self, folder: Path, log: Path, *, durable: bool = True, label: str = "") -> None:
        self.folder = folder
        self.log = log
        self.durable = durable
        self.label = label or label_of(folder.parent)
        self.process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self.runtime = Runtime(self.label)
        try:
            self.programs = self.runtime.programs()
            self.host, self.port, self.password = str(self.runtime.sockets), 5432, ""
            if sys.platform == "win32":
                self._use_loopback()
            if not self.folder.exists():
                self._create()
            self._refuse_newer()
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self.runtime.remove()

    @property
    def url(self) -> str:
        login = f"{USER}:{self.password}" if self.password else USER
        # Only in the query do all of libpq's clients understand a socket folder.
        return f"postgresql://{login}@/postgres?host={quote(self.host)}&port={self.port}"

    def start(self) -> None:
        """Start the server and wait until it takes connections."""
        self.end_leftovers()
        options = {
            "cluster_name": self.label,
            "port": self.port,
            "listen_addresses": self.host if self.password else "",
            "unix_socket_directories": "" if self.password else self.host,
            "fsync": "on" if self.durable else "off",
            "max_connections": 200,  # A web process may take 14, and there may be many.
            "log_checkpoints": "off",
            # A failed statement may hold a token or an answer.
            "log_min_error_statement": "panic",
        }
        flags = [f"--{name}={value}" for name, value in options.items()]
        self.process = self._spawn("postgres", self.folder, flags)
        deadline = time.monotonic() + LONGEST_START
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                psycopg.connect(self.url, connect_timeout=5).close()
            except psycopg.OperationalError:
                time.sleep(0.03)
            else:
                return
        raise InputError(f"The database did not start. {last_lines(self.log)}")

    def end_leftovers(self) -> None:
        clear_database(self.folder, self.label, self._ask_to_stop)

    def stop(self) -> None:
        if self.process and self.process.poll() is None:
            self._ask_to_stop(self.process.pid)
            self.process.wait()

    def _ask_to_stop(self, pid: int) -> None:
        """Begin a "fast" shutdown, which rolls back open transactions and keeps all others."""
        if sys.platform == "win32":
            subprocess.run([self.programs / "pg_ctl", "kill", "INT", str(pid)])
        else:
            os.kill(pid, signal.SIGINT)

    def _refuse_newer(self) -> None:
        with suppress(FileNotFoundError):
            made_by = (self.folder / "PG_VERSION").read_bytes().strip()
            if made_by.isdigit() and int(made_by) > VERSION:
                raise InputError(
                    f"{self.folder.parent} was made by a newer Chanceboard. Upgrade to open it."
                )

    def _create(self) -> None:
        # Made aside and renamed, so that an interrupted first start leaves no half cluster.
        draft = self.folder.with_name(f"{self.folder.name}.new")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        flags = [f"--username={USER}", "--encoding=UTF8", "--locale=C"]
        flags += ["--locale-provider=builtin", "--builtin-locale=C.UTF-8", "--set=timezone=UTC"]
        if self.password:
            flags += ["--auth=scram-sha-256", f"--pwfile={self._password_file}"]
        else:
            flags += ["--auth-local=trust", "--auth-host=reject"]
        if not self.durable:
            flags.append("--no-sync")
        with self._spawn("initdb", draft, flags) as initdb:
            try:
                failed = initdb.wait()
            finally:
                initdb.terminate()
        if failed:
            raise InputError(f"The database could not be created. {last_lines(self.log)}")
        draft.rename(self.folder)

    def _spawn(self, program: str, folder: Path, flags: list[str]) -> subprocess.Popen[bytes]:
        account.hand_over(folder)
        # The user's PGPORT, PGDATA and the like are meant for some other server.
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PG")}
        options: dict[str, Any] = OWN_GROUP | account.process_options()
        with open_log(self.log) as log:
            return subprocess.Popen(
                [self.programs / program, "-D", _route_to(folder), *flags],
                cwd=folder,
                env=environment | {"LC_ALL": "C"},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                **options,
            )

    @property
    def _password_file(self) -> Path:
        return self.folder.with_name(f"{self.folder.name}-password")

    def _use_loopback(self) -> None:
        if not self.folder.exists():
            self._password_file.write_text(secrets.token_hex(32))
        self.password = self._password_file.read_text()
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.host, self.port = free.getsockname()


def _route_to(folder: Path) -> str:
    """The path by which a program that was started in `folder` can name it."""
    if sys.platform == "linux" and Path("/proc/self/cwd").exists():
        # The program is put in the folder before it becomes `nobody`, and this link does not pass
        # through the parents. So they can stay closed, and their length does not matter.
        return "/proc/self/cwd"
    if not account.can_reach(folder):
        raise InputError(
            f"As root, PostgreSQL runs as nobody, who cannot reach {folder}. "
            "Run Chanceboard as an ordinary user."
        )
    return str(folder)
