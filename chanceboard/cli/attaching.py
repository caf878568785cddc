"""Using an installation's database in a command that must not end in a traceback without it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from elicitation.errors import InputError

if TYPE_CHECKING:
    from chanceboard.hosting.local.attach import Attached


@contextmanager
def attached(data: Path | None, *, needs_server: bool = True) -> Iterator["Attached"]:
    from chanceboard.hosting.local.attach import attach
    from chanceboard.reconnecting import DATABASE_TROUBLE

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
