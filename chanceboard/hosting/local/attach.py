"""Setting Django up, in a command, against an installation's database."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psycopg
from django.db import InterfaceError, OperationalError, connection
from django.db.migrations.recorder import MigrationRecorder

from chanceboard.hosting.local import account
from chanceboard.hosting.local.folder import DataFolder, Running
from chanceboard.hosting.local.variables import set_up_django
from chanceboard.hosting.operations.releases import is_behind, refuse_newer
from elicitation.errors import InputError

LONGEST_WAIT = 60
DATABASE_TROUBLE = (OperationalError, InterfaceError, psycopg.OperationalError)
"""Django wraps the driver's errors, except those of COPY."""


@dataclass(frozen=True)
class Attached:
    url: str | None
    """The web server's address, with no final slash, or None if there is no server."""
    folder: DataFolder | None
    """None for the deployment that DATABASE_URL names."""

    @property
    def place(self) -> str:
        return str(self.folder.path) if self.folder else "The database"


@contextmanager
def attach(
    data: Path | None, *, needs_server: bool = True, may_be_behind: bool = False
) -> Iterator[Attached]:
    """Use the server that runs on `data`, or else the deployment that DATABASE_URL names.

    Without `needs_server`, a folder with no server gets its database started for the duration.
    Data from a newer release is refused, and without `may_be_behind` so is data from an older one.
    A process can attach only once, as Django reads its settings only once.
    """
    with ExitStack() as undo:
        if data is None and os.environ.get("DATABASE_URL"):
            os.environ.setdefault("DJANGO_SETTINGS_MODULE", "chanceboard.settings")
            attached = Attached(os.environ.get("CHANCEBOARD_URL", "").rstrip("/") or None, None)
        else:
            folder = DataFolder(data)
            attached = Attached(_use_folder(folder, needs_server, undo), folder)
        set_up_django()
        undo.callback(disconnect)
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise InputError(f"The database does not answer: {error}") from None
        _check_release(attached, may_be_behind)
        yield attached


@contextmanager
def attach_for_command(data: Path | None, *, needs_server: bool = True) -> Iterator[Attached]:
    """As `attach`, but losing the database ends in a message rather than a traceback."""
    # The pool warns of each attempt to reconnect. The command says what came of them.
    logging.getLogger("psycopg.pool").setLevel(logging.ERROR)
    try:
        with attach(data, needs_server=needs_server) as server:
            yield server
    except DATABASE_TROUBLE as error:
        cause = " ".join(str(error).split())
        raise InputError(
            f"The database stopped answering ({cause}). Nothing is left half done. "
            "Check that the server is running, and give the command again."
        ) from None


def _check_release(attached: Attached, may_be_behind: bool) -> None:
    applied = list(MigrationRecorder(connection).applied_migrations())
    refuse_newer(applied, attached.place)
    if is_behind(applied) and not may_be_behind:
        option = f' --data "{attached.folder.path}"' if attached.folder else ""
        cure = f"Run `chanceboard migrate{option}`"
        if attached.folder and attached.url:
            cure = "Restart its server"
        raise InputError(
            f"{attached.place} is not ready for this release of Chanceboard. "
            f"{cure}, which backs the data up and then upgrades it."
        )


def disconnect() -> None:
    """Close this process's connections to the broker and the database."""
    from chanceboard.celery import app

    app.pool.force_close_all()  # type: ignore[attr-defined]
    connection.close()
    connection.close_pool()  # type: ignore[attr-defined]


def _use_folder(folder: DataFolder, needs_server: bool, undo: ExitStack) -> str | None:
    if not folder.exists():
        raise InputError(f"There is no Chanceboard data in {folder.path}. {_advice(folder)}")
    if running := _find_server_or_lock(folder):
        os.environ.update(folder.environment(running.database_url))
        return running.url
    undo.callback(folder.unlock)
    if needs_server:
        raise InputError(f"No server is running on {folder.path}. {_advice(folder)}")
    with folder.explaining():
        account.refuse_to_take(folder.path / "postgres")
        folder.prepare(demo=folder.is_demo)
        folder.end_leftovers()
        os.environ.update(folder.environment(undo.enter_context(folder.database()).url))
    return None


def _find_server_or_lock(folder: DataFolder) -> Running | None:
    # Locked with nothing announced: a server is starting or stopping, or a command is at work.
    deadline = time.monotonic() + LONGEST_WAIT
    while not folder.lock():
        if running := folder.announced():
            return running
        if time.monotonic() > deadline:
            raise InputError(f"Another command is using {folder.path}. Try again when it is done.")
        time.sleep(0.1)
    return None


def _advice(folder: DataFolder) -> str:
    command = "demo" if folder.exists() and folder.is_demo else "serve"
    if folder.path != DataFolder(None).path:
        return f'Start a server there with: chanceboard {command} --data "{folder.path}"'
    demo = DataFolder(None, demo=True)
    other = f'\nTo use the demo instead, add: --data "{demo.path}"' if demo.exists() else ""
    return f"Start a server with: chanceboard {command}{other}"
