"""The ASGI application that Granian runs, around Django's WSGI application."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from http import HTTPStatus
from io import BytesIO
from typing import IO

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection

from chanceboard.hosting.serving import sockets
from chanceboard.hosting.serving.downloads import Download, DownloadThreads, send_download
from chanceboard.hosting.serving.messages import Environ, Receive, Scope, Send, environ_of
from chanceboard.hosting.serving.uploads import RequestBody, SenderGone, SenderSilent
from chanceboard.web.limits import BODY_LOST, BODY_UNREAD, largest_body

PROXY_PATIENCE = 5
"""A proxy takes megabytes at once for a slow reader, and then nothing for minutes."""


@dataclass(frozen=True)
class Reply:
    status: int
    headers: list[tuple[str, str]]
    content: bytes | Download


# Not in the API's error shape, which a tablet would take as a refusal for good.
TOO_SILENT = Reply(
    HTTPStatus.REQUEST_TIMEOUT,
    [("Content-Type", "text/plain"), ("Connection", "close")],
    b"The rest of the request did not arrive. Nothing was changed. Send it again.\n",
)


class WebServer:
    """Django's own ASGI handler would not do. It stores a body of any size from anyone, waits for
    it for ever, and holds a streamed reply whole in memory.
    """

    def __init__(self, django: WSGIHandler) -> None:
        self._django = django
        self._silence: int = settings.SILENCE_SECONDS
        self._reader_silence = self._silence * (PROXY_PATIENCE if settings.HTTPS else 1)
        self._request_threads = ThreadPoolExecutor(settings.REQUEST_THREADS, "request")
        self._requests, self._no_requests = 0, threading.Event()
        self._download_threads = DownloadThreads(settings.DOWNLOAD_THREADS, self._no_requests)
        self._is_watching = False
        sockets.allow_many_connections()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if sockets.CAN_WATCH_READERS and not self._is_watching:
            # Granian opens its socket only after it has loaded us.
            self._is_watching = True
            sockets.ReaderWatch(int(scope["server"][1]), self._reader_silence).start()
        try:
            reply = await self._answer(environ_of(scope), receive)
        except SenderGone:
            return
        except SenderSilent:
            reply = TOO_SILENT
        headers = [(k.encode("latin-1"), v.strip().encode("latin-1")) for k, v in reply.headers]
        await send({"type": "http.response.start", "status": reply.status, "headers": headers})
        if isinstance(reply.content, bytes):
            await send({"type": "http.response.body", "body": reply.content})
        else:
            silence = None if sockets.CAN_WATCH_READERS else self._reader_silence
            await send_download(
                reply.content, self._download_threads, receive, send, silence=silence
            )

    async def _answer(self, environ: Environ, receive: Receive) -> Reply:
        if environ["REQUEST_METHOD"] in ("GET", "HEAD"):
            return await self._ask_django(environ, BytesIO(), 0)
        stated = environ.get("CONTENT_LENGTH", "")
        upload = RequestBody(receive, int(stated) if stated.isdecimal() else None, self._silence)
        with upload.file:
            if refusal := await self._collect(upload, environ):
                return refusal
            upload.file.seek(0)
            return await self._ask_django(environ, upload.file, upload.size)

    async def _collect(self, upload: RequestBody, environ: Environ) -> Reply | None:
        """Anyone may send a small body. Django decides on a large one, before it is stored."""
        for limit in (settings.DATA_UPLOAD_MAX_MEMORY_SIZE, largest_body()):
            try:
                await upload.collect(limit)
            except OSError:
                return await self._ask_django(environ | {BODY_LOST: True}, BytesIO(), 0)
            if upload.is_complete:
                break
            unread = environ | {BODY_UNREAD: True}
            reply = await self._ask_django(unread, BytesIO(), upload.least_size)
            if reply.status != HTTPStatus.CONTINUE:
                return reply
        return None

    async def _ask_django(self, environ: Environ, body: IO[bytes], size: int) -> Reply:
        environ = environ | {"wsgi.input": body, "CONTENT_LENGTH": str(size)}
        loop = asyncio.get_running_loop()
        self._requests += 1
        self._no_requests.clear()
        try:
            return await loop.run_in_executor(self._request_threads, self._run_django, environ)
        finally:
            self._requests -= 1
            if not self._requests:
                self._no_requests.set()

    def _run_django(self, environ: Environ) -> Reply:
        headers: list[tuple[str, str]] = []
        response = self._django(environ, lambda _, given: headers.extend(given))  # type: ignore[arg-type]
        if not response.streaming or environ["REQUEST_METHOD"] == "HEAD":
            content = getattr(response, "content", b"")
            response.close()
            return Reply(response.status_code, headers, content)
        download = Download(response)
        if environ["PATH_INFO"].startswith(settings.STATIC_URL):
            # Most are one piece, and a page should not wait for them behind other downloads.
            download.make_more()
            if download.is_made:
                with closing(download.backlog):
                    return Reply(response.status_code, headers, download.backlog.take())
        connection.close()
        return Reply(response.status_code, headers, download)
