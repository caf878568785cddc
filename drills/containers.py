"""A plain process in place of a container, and what each outside image does before its command."""

import os
import shlex
import subprocess
import sysconfig
from contextlib import suppress
from pathlib import Path

import psutil
import psycopg
import redis

from chanceboard.hosting.local import account
from chanceboard.hosting.local.processes import end
from drills.compose_file import ROOT
from tests.support.server import run, wait_for
from tests.support.tools import find_caddy, find_valkey


class Container:
    """It sees its service's environment and nothing of ours, and works in a folder of its own."""

    def __init__(self, name, service, home, port):
        self.home, self.port, self.log = home / name, port, home / f"{name}.log"
        self.home.mkdir()
        self.service, self.process, self.user = service, None, {}
        self.command = [self.mapped(word) for word in service["command"]]
        self.environment = {
            "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.defpath]),
            "HOME": str(self.home),
            **{key: self.mapped(value) for key, value in service.get("environment", {}).items()},
        }
        self.set_up()

    def mapped(self, word):
        places = {"/etc/caddy/Caddyfile": ROOT / "Caddyfile"}
        places |= {path: self.home / Path(path).name for path in ("/backups", "/tmp/pulse")}
        return str(places.get(word, word))

    def set_up(self):
        self.environment |= {"GRANIAN_HOST": "127.0.0.1", "GRANIAN_PORT": str(self.port)}

    def add_programs(self, folder):
        self.environment["PATH"] = os.pathsep.join([str(folder), self.environment["PATH"]])

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                env=self.environment,
                cwd=self.home,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                **self.user,
            )

    def execute(self, *command, env=None, **options):
        return run(*command, env=self.environment | (env or {}), cwd=self.home, **options)

    def is_healthy(self):
        assert self.process.poll() is None, self.log.read_text()
        kind, *test = self.service["healthcheck"]["test"]
        return self.execute(*(["sh", "-c"] if kind == "CMD-SHELL" else []), *test).returncode == 0

    def kill(self):
        """SIGKILL to every process in it, as when a container is killed."""
        if self.process and self.process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                main = psutil.Process(self.process.pid)
                main.suspend()  # Or it could start a child after they were listed.
                end([*main.children(recursive=True), main])
            self.process.wait()

    stop = kill


class PostgresContainer(Container):
    def initialise(self, programs):
        self.add_programs(programs)
        given, self.user = self.environment, account.process_options()
        given |= {"PGDATA": str(self.home / "data"), "PGPORT": str(self.port)}
        self.command += ["-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories="]
        (self.home / "password").write_text(given["POSTGRES_PASSWORD"])
        account.hand_over(self.home)
        flags = [f"--username={given['POSTGRES_USER']}", "--pwfile=password", "--no-sync"]
        flags += ["--auth=scram-sha-256", *shlex.split(given["POSTGRES_INITDB_ARGS"])]
        done = self.execute("initdb", *flags, **self.user)
        assert done.returncode == 0, done.stderr
        self.start()
        wait_for(self.is_healthy, 180)
        self.create_database(given["POSTGRES_USER"])

    def url(self, database):
        login = "{POSTGRES_USER}:{POSTGRES_PASSWORD}".format_map(self.environment)
        return f"postgresql://{login}@127.0.0.1:{self.port}/{database}"

    def create_database(self, name):
        with psycopg.connect(self.url("postgres"), autocommit=True) as server:
            server.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def stop(self):
        """Killed, it would leave its shared memory behind."""
        if self.process and self.process.poll() is None:
            self.execute("pg_ctl", "stop", "--mode=immediate", **self.user)
        self.kill()


class ValkeyContainer(Container):
    def set_up(self):
        self.add_programs(find_valkey().parent)
        self.command += ["--bind", "127.0.0.1", "--port", str(self.port)]

    def is_healthy(self):
        # valkey-cli would ask the usual port, where the machine may have a server of its own.
        with suppress(redis.ConnectionError), redis.Redis("127.0.0.1", self.port) as valkey:
            return valkey.ping()
        return False


class CaddyContainer(Container):
    def set_up(self):
        self.add_programs(find_caddy().parent)
        self.authority = self.home / ".local/share/caddy/pki/authorities/local/root.crt"


def kind_of(name):
    kinds = {"postgres": PostgresContainer, "valkey": ValkeyContainer, "caddy": CaddyContainer}
    return kinds.get(name, Container)
