"""A throwaway `chanceboard serve`, with this process attached to its database."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chanceboard.hosting.local.attach import attach
from tests.support.server import Server


@contextmanager
def installation() -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="benchmark-") as folder:
        server = Server(Path(folder, "data"), Path(folder, "console"))
        try:
            server.start()
            with attach(server.data):
                yield server
        finally:
            server.stop()
