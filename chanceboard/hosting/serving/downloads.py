"""A streamed reply: made in threads, and sent from a temporary file at the reader's pace."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from queue import LifoQueue
from tempfile import SpooledTemporaryFile

from django.db import connection
from django.http import HttpResponseBase

from chanceboard.hosting.serving.messages import Receive, Send

PIECE = 64 * 2**10
LONGEST_GIVING_WAY = 0.05
"""Seconds between pieces for which a download lets requests go first."""


class Backlog:
    """What has been made and not yet sent. One thread adds while another takes."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(4 * PIECE)  # noqa: SIM115
        self._lock = threading.Lock()
        self._start = self._end = 0

    def __len__(self) -> int:
        return self._end - self._start

    def add(self, content: bytes) -> None:
        with self._lock:
            self._file.seek(self._end)
            self._end += self._file.write(content)

    def take(self) -> bytes:
        with self._lock:
            self._file.seek(self._start)
            piece = self._file.read(min(PIECE, len(self)))
            self._start += len(piece)
            if self._start == self._end:
                self._start = self._end = 0
            return piece

    def close(self) -> None:
        self._file.close()


class Download:
    def __init__(self, response: HttpResponseBase) -> None:
        self.backlog = Backlog()
        self.is_started = self.is_made = self.is_abandoned = False
        self.on_progress: Callable[[], object] = lambda: None
        self._response = response
        self._pieces = iter(response)

    def make_more(self, give_way: Callable[[], object] = lambda: None) -> None:
        """Get a piece ahead of the reader, and leave no database connection taken.

        A database cursor cannot outlive its connection, so a reply that has one open is made to
        its end, however far behind the reader is.
        """
        self.is_started = True
        has_cursor = is_paused = False
        try:
            give_way()
            for piece in self._pieces:
                self.backlog.add(piece)
                if self.is_abandoned:
                    return
                if has_cursor:
                    self.on_progress()
                    give_way()
                elif len(self.backlog) >= PIECE and not (has_cursor := _has_open_cursor()):
                    is_paused = True
                    connection.close()
                    return
            self.is_made = True
        finally:
            if not is_paused:
                self.close()

    def close(self) -> None:
        """This ends the request for Django, which gives the thread's connection back."""
        if not self._response.closed:
            self._response.close()


def _has_open_cursor() -> bool:
    if connection.connection is None:
        return False
    if connection.in_atomic_block:
        return True
    with connection.cursor() as cursor:
        cursor.execute("SELECT FROM pg_cursors WHERE is_holdable")
        return bool(cursor.rowcount)


class DownloadThreads:
    """They are apart from the threads that answer requests, which so never wait for a download."""

    def __init__(self, count: int, no_requests: threading.Event) -> None:
        # A busy thread keeps Python's lock for 5 ms each time that a request lets go of it.
        self._give_way = partial(no_requests.wait, LONGEST_GIVING_WAY)
        # A first turn may be a whole export, and a later one is seldom more than a piece.
        self._first_turns = ThreadPoolExecutor(count // 2, "download-start")
        self._later_turns = ThreadPoolExecutor(count // 2, "download")
        # Newest first, or one person's download would wait for a whole crowd's.
        self._unstarted: LifoQueue[tuple[Download, Future[None]]] = LifoQueue()

    def make_more(self, download: Download) -> Future[None]:
        if download.is_started:
            return self._later_turns.submit(download.make_more, self._give_way)
        turn: Future[None] = Future()
        self._unstarted.put((download, turn))
        self._first_turns.submit(self._start_newest)
        return turn

    def _start_newest(self) -> None:
        download, turn = self._unstarted.get()
        if turn.set_running_or_notify_cancel():
            try:
                download.make_more(self._give_way)
            except Exception as error:
                turn.set_exception(error)
            else:
                turn.set_result(None)

    def discard(self, download: Download, turn: Future[None] | None) -> None:
        """Free all that a download holds, as soon as no thread is at work on it."""

        def close() -> None:
            download.close()
            download.backlog.close()

        download.is_abandoned = True
        if turn is None or turn.cancel():
            self._later_turns.submit(close)
        else:
            turn.add_done_callback(lambda _: self._later_turns.submit(close))


async def send_download(
    download: Download,
    threads: DownloadThreads,
    receive: Receive,
    send: Send,
    *,
    silence: float | None,
) -> None:
    """If it is cut short the last message is never sent, so the reader sees a broken download."""
    loop, changed = asyncio.get_running_loop(), asyncio.Event()

    def wake(*_: object) -> None:
        loop.call_soon_threadsafe(changed.set)

    async def send_piece(piece: bytes, *, more: bool = True) -> None:
        async with asyncio.timeout(silence):
            await send({"type": "http.response.body", "body": piece, "more_body": more})

    download.on_progress = wake
    reader_gone = asyncio.create_task(_disconnection(receive))
    reader_gone.add_done_callback(wake)
    turn: Future[None] | None = None
    try:
        # Granian holds the headers back until it has the first piece.
        await send_piece(b"")
        while not reader_gone.done():
            changed.clear()
            # Asked before the backlog is, since a turn may add its last piece in between.
            is_making = turn is not None and not turn.done()
            if piece := download.backlog.take():
                await send_piece(piece)
            elif is_making:
                await changed.wait()
            elif turn and (error := turn.exception()):
                raise error
            elif download.is_made:
                await send_piece(b"", more=False)
                return
            else:
                turn = threads.make_more(download)
                turn.add_done_callback(wake)
    except TimeoutError:
        return
    finally:
        reader_gone.cancel()
        threads.discard(download, turn)


async def _disconnection(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
