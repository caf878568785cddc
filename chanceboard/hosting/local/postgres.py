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

import psutil
import psycopg

from chanceboard.hosting.local import account
from chanceboard.hosting.local.leftovers import clear_database
from chanceboard.hosting.local.processes import OWN_GROUP, is_alive, label_of, last_lines, open_log
from chanceboard.hosting.local.runtime import Runtime
from chanceboard.hosting.programs import BUNDLED_VERSION, bundled_folder
from elicitation.errors import InputError

USER = "chanceboard"
# Replaying the log after a crash can take minutes on a slow disk.
LONGEST_START = 300
# postgres.exe refuses to run with an administrator's rights, and pg_ctl starts it without them.
NEEDS_PG_CTL = sys.platform == "win32"


class Postgres:
    """A cluster in `folder`, made on first use, and running for the length of a `with` block.

    Only its owner can connect: through a private socket, or on Windows by loopback with a password.
    """

    def __init__(self, folder: Path, log: Path, *, durable: bool = True, label: str = "") -> None:
        self.folder = folder
        self.log = log
        self.durable = durable
        self.label = label or label_of(folder.parent)
        self._child: subprocess.Popen[bytes] | None = None
        """The server, or else the pg_ctl that starts it."""
        self._detached: psutil.Process | None = None
        """The server that pg_ctl started."""

    def __enter__(self) -> Self:
        self.runtime = Runtime(self.label)
        try:
            self.programs = self._find_programs()
            self.host, self.port, self.password = str(self.runtime.sockets), 5432, ""
            if sys.platform == "win32":
                self._use_loopback()
            if not self.folder.exists():
                self._create()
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
        flags = [f"--{name}={value}" for name, value in self.options().items()]
        if NEEDS_PG_CTL:
            self._start_detached(flags)
        else:
            self._child = self._spawn("postgres", self.folder, flags)
        deadline = time.monotonic() + LONGEST_START
        while self.is_running() and time.monotonic() < deadline:
            try:
                psycopg.connect(self.url, connect_timeout=5).close()
            except psycopg.OperationalError:
                time.sleep(0.03)
            else:
                return
        raise InputError(f"The database did not start. {last_lines(self.log)}")

    def options(self) -> dict[str, object]:
        options: dict[str, object] = {
            "cluster_name": self.label,
            "port": self.port,
            "listen_addresses": self.host if self.password else "",
            "unix_socket_directories": "" if self.password else self.host,
            "fsync": "on" if self.durable else "off",
            "max_connections": 200,  # A web process may take 14, and there may be many.
            # The bundled programs have no JIT. A machine's own should plan queries as they do.
            "jit": "off",
            "log_checkpoints": "off",
            # A failed statement may hold a token or an answer.
            "log_min_error_statement": "panic",
        }
        if sys.platform == "darwin":
            # Any other method leaves a commit in the drive's cache, where a power cut loses it.
            options["wal_sync_method"] = "fsync_writethrough"
        return options

    def _start_detached(self, flags: list[str]) -> None:
        # The server inherits pg_ctl's output, which is the log. Windows would refuse to open
        # that file a second time for --log.
        start = ["start", "--silent", "--wait", f"--timeout={LONGEST_START}"]
        self._detached = None
        self._child = self._spawn(
            "pg_ctl", self.folder, [*start, "-o", subprocess.list2cmdline(flags)]
        )
        if self._child.wait() == 0:
            with suppress(FileNotFoundError, psutil.NoSuchProcess):
                pid = (self.folder / "postmaster.pid").read_bytes().split()[0]
                self._detached = psutil.Process(int(pid))

    def is_running(self) -> bool:
        if NEEDS_PG_CTL:
            return self._detached is not None and is_alive(self._detached)
        return self._child is not None and self._child.poll() is None

    def end_leftovers(self) -> None:
        clear_database(self.folder, self.label, self._ask_to_stop)

    def stop(self) -> None:
        if (server := self._detached or self._child) is None:
            return
        if self.is_running():
            self._ask_to_stop(server.pid)
            while self.is_running():
                time.sleep(0.01)
        elif NEEDS_PG_CTL:
            self.end_leftovers()  # Its start was cut short, before we knew the server's id.

    def _ask_to_stop(self, pid: int) -> None:
        """Begin a "fast" shutdown, which rolls back open transactions and keeps all others."""
        if sys.platform == "win32":
            # Any pg_ctl will do, and leftovers are ended before the programs are chosen.
            subprocess.run([bundled_folder() / "pg_ctl", "kill", "INT", str(pid)])
        else:
            os.kill(pid, signal.SIGINT)

    def _find_programs(self) -> Path:
        version = BUNDLED_VERSION
        # If the file is damaged, PostgreSQL says so when it starts.
        with suppress(FileNotFoundError, ValueError):
            version = int((self.folder / "PG_VERSION").read_bytes())
        if programs := self.runtime.programs(version):
            return programs
        if version > BUNDLED_VERSION:
            raise InputError(
                f"{self.folder.parent} was made by a newer Chanceboard. Upgrade to open it."
            )
        raise InputError(f"{self.folder} needs PostgreSQL {version}'s programs. Install them.")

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
