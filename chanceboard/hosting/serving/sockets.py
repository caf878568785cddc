"""Looking after the web server's connections where Granian does not."""

import logging
import socket
import struct
import sys
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

from chanceboard.hosting.serving.downloads import PIECE

CAN_WATCH_READERS = sys.platform == "linux"
OPEN_FILES = 10_240
"""The most that every macOS allows. A connection takes one, and may have a temporary file too."""
LOOKS_PER_SILENCE = 12
# Of Linux's `struct tcp_info`: tcpi_unacked, tcpi_bytes_acked and tcpi_notsent_bytes.
_TCP_INFO = struct.Struct("=24xI92xQ16xI")
# Linux's number. Some builds of Python, such as conda-forge's, have no name for it.
_TCP_NOTSENT_LOWAT = 25
_RESET_ON_CLOSE = struct.pack("ii", 1, 0)

logger = logging.getLogger(__name__)


def allow_many_connections() -> None:
    """The usual limit on open files is 1,024, and on macOS 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


class Wait(NamedTuple):
    """A connection that has more to send, at the point that its reader has reached."""

    reader: tuple[str, int]
    bytes_taken: int


class ReaderWatch:
    """Drops each connection whose reader has taken nothing for `silence` seconds.

    Granian has no such option, and gives no way to close a connection. Only the system can tell a
    slow reader from a silent one, as its buffers hide the progress from us. TCP_USER_TIMEOUT would
    be simpler, but it also drops a reader who takes a little at a time.
    """

    def __init__(self, port: int, silence: float) -> None:
        self._port, self._silence = port, silence
        self._since: dict[Wait, float] = {}

    def start(self) -> None:
        threading.Thread(target=self._watch, name="reader-watch", daemon=True).start()

    def _watch(self) -> None:
        while True:
            try:
                self._look()
            except (OSError, psutil.Error) as error:
                logger.warning("The connections could not be listed: %s", error)
            time.sleep(self._silence / LOOKS_PER_SILENCE)

    def _look(self) -> None:
        now, waits = time.monotonic(), {}
        for found in psutil.Process().net_connections("tcp"):
            # Since it was listed it may have closed, and its number gone to some other file.
            with suppress(OSError), socket.fromfd(found.fd, found.family, found.type) as own:
                if own.getsockname()[1:2] != (self._port,):
                    continue
                if own.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN):
                    _keep_buffers_small(own)
                elif wait := _wait_of(own):
                    waits[wait] = self._since.get(wait, now)
                    if now - waits[wait] >= self._silence:
                        own.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
                        own.shutdown(socket.SHUT_RDWR)
        self._since = waits


def _keep_buffers_small(listener: socket.socket) -> None:
    """Or megabytes would be made for a reader who takes none. Connections inherit the option."""
    listener.setsockopt(socket.IPPROTO_TCP, _TCP_NOTSENT_LOWAT, 2 * PIECE)


def _wait_of(own: socket.socket) -> Wait | None:
    report = own.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _TCP_INFO.size)
    in_flight, taken, unsent = _TCP_INFO.unpack(report.ljust(_TCP_INFO.size, b"\0"))
    return Wait(own.getpeername()[:2], taken) if in_flight or unsent else None
