"""Carrying on, in a command or the demo, after the server or its database has restarted."""

import time
from collections.abc import Callable
from typing import TypeVar

import environ
from django.db import connection

from chanceboard.hosting.local.attach import DATABASE_TROUBLE
from chanceboard.hosting.local.folder import DataFolder

_Done = TypeVar("_Done")


def despite_restarts(
    action: Callable[[], _Done], *, patience: float, folder: DataFolder | None = None
) -> _Done:
    """Call `action` again whenever it loses the database and that is back in `patience` seconds.

    It must be harmless to repeat. `folder` is that of a local server, if there is one.
    """
    while True:
        try:
            return action()
        except DATABASE_TROUBLE as error:
            if not _is_lost_connection(error):
                raise
            _reconnect(time.monotonic() + patience, folder)


def _is_lost_connection(error: Exception) -> bool:
    """The error must say so, since the action's own clean-up may have reconnected by now."""
    state = getattr(error.__cause__ or error, "sqlstate", None)
    # The driver's own errors have no state. Class 08 is the connection, and 57P a shutdown.
    return state is None or state.startswith(("08", "57P"))


def _reconnect(deadline: float, folder: DataFolder | None) -> None:
    while True:
        connection.close()
        # Each start of a local server gives its database a new address.
        if folder and (running := folder.announced()):
            connection.close_pool()  # type: ignore[attr-defined]
            found = environ.Env.db_url_config(running.database_url)
            options = connection.settings_dict["OPTIONS"] | found.get("OPTIONS", {})
            connection.settings_dict.update(found, OPTIONS=options)
        try:
            connection.ensure_connection()
        except DATABASE_TROUBLE:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)
        else:
            return
