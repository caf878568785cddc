"""`serve` and `demo`: start every part, keep each running, and stop them all."""

import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from importlib import import_module

import psycopg
from django.conf import settings
from django.db import DatabaseError
from kombu.exceptions import KombuError

from chanceboard.hosting.address import Address
from chanceboard.hosting.address_changes import ADDRESS_FILE, AddressRecord
from chanceboard.hosting.local import children
from chanceboard.hosting.local.address_watch import AddressWatch
from chanceboard.hosting.local.attach import disconnect
from chanceboard.hosting.local.children import Child
from chanceboard.hosting.local.folder import DataFolder, Running
from chanceboard.hosting.local.postgres import Postgres
from chanceboard.hosting.local.starting import wait_until_healthy
from chanceboard.hosting.local.variables import set_up_django
from elicitation.errors import InputError

# The seconds for which the parts that the first page needs have the processor to themselves.
HEAD_START = 5
# Between two starts of the same part, so that one which cannot start does not spin.
PAUSE = 3
STOP_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]


def supervise(
    folder: DataFolder, address: Address, *, demo: bool, ready: Callable[[str, str], None]
) -> None:
    """Run until told to stop. Once the server answers, `ready` gets a path and any warning."""
    _stop_on_signals()
    with suppress(KeyboardInterrupt), ExitStack() as undo:
        if not folder.lock(patience=1):
            where = f" at {running.url}" if (running := folder.announced()) else ""
            raise InputError(
                f"Chanceboard is already running on {folder.path}{where}. "
                "Stop it first, or give --data another folder."
            )
        undo.callback(folder.unlock)
        folder.end_leftovers()
        address.check_free()
        folder.prepare(demo=demo)
        with folder.explaining():
            database = undo.enter_context(folder.database())
        os.environ.update(folder.environment(database.url), CHANCEBOARD_URL=address.url)
        os.environ["ALLOWED_HOSTS"] = address.allowed_hosts(os.environ.get("ALLOWED_HOSTS", ""))

        started: list[Child] = []
        undo.callback(children.stop, started)
        try:
            _set_up_database(folder)
            address.check_free()
            watch = _watch_address(address, folder)
            started.append(Child("web", children.web(address), folder))
            started.append(Child("live-worker", children.worker("live"), folder))
            path = import_module("chanceboard.welcome").prepare(demo)
        finally:
            disconnect()
        wait_until_healthy(address, started, _tell, at_most=HEAD_START)
        # A slow start outlasts the first heartbeat, and only the scheduler sends more.
        started.append(Child("scheduler", children.SCHEDULER, folder))
        wait_until_healthy(address, started, _tell)
        started.append(Child("slow-worker", children.worker("slow"), folder))

        undo.callback(folder.announce, None)
        folder.announce(Running(address.url, database.url))
        if demo:
            started.append(Child("respondents", children.SIMULATED_RESPONDENTS, folder))
        ready(path, watch.news() if watch else "")
        while True:
            time.sleep(0.2)
            _revive(database, started)
            if watch and (news := watch.news()):
                _tell(f"\n{news}")


def _stop_on_signals() -> None:
    def stop(*_: object) -> None:
        # An impatient second Ctrl-C must not cut the clean-up short.
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    for number in STOP_SIGNALS:
        under_nohup = number.name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, stop)


def _set_up_database(folder: DataFolder) -> None:
    set_up_django()
    from chanceboard.hosting.operations.actions import forget_heartbeats
    from chanceboard.hosting.operations.broker import release_unfinished_tasks
    from chanceboard.hosting.operations.tasks import heartbeat
    from chanceboard.hosting.upgrading import upgrade

    upgrade(place=str(folder.path), backups=folder.backups, tell=_tell)
    try:
        release_unfinished_tasks()
        forget_heartbeats()
        heartbeat.delay()
    except (DatabaseError, psycopg.Error, KombuError) as error:
        raise InputError(f"The database in {folder.path} cannot be written: {error}") from None


def _watch_address(address: Address, folder: DataFolder) -> AddressWatch | None:
    """Behind an HTTPS proxy, devices know the proxy's name and none of our addresses."""
    if settings.HTTPS:
        return None
    os.environ[ADDRESS_FILE] = str(folder.addresses)
    return AddressWatch(address, AddressRecord(folder.addresses))


def _revive(database: Postgres, started: list[Child]) -> None:
    # A start that fails, on a full disk say, is tried again while the other parts go on.
    try:
        if not database.is_running():
            _tell(f"The database stopped, and is being restarted. See {database.log}")
            database.start()
        for child in started:
            if child.has_died() and time.monotonic() > child.started + PAUSE:
                _tell(f"The {child.name} process stopped, and is being restarted. See {child.log}")
                child.restart()
    except (InputError, OSError) as error:
        _tell(str(error))
        time.sleep(PAUSE)


def _tell(message: str) -> None:
    with suppress(OSError):  # The terminal may be gone.
        print(message, file=sys.stderr)
