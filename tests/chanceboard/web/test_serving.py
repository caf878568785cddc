"""The web server's ASGI application, called directly. test_stalling.py has real connections."""

import asyncio
import errno
import threading

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.http import HttpResponse, StreamingHttpResponse
from django.urls import path
from django.views.decorators.csrf import csrf_exempt

from chanceboard.hosting.serving import sockets, uploads
from chanceboard.hosting.serving.downloads import PIECE
from chanceboard.hosting.serving.messages import environ_of
from chanceboard.hosting.serving.server import WebServer

MB = 2**20
GONE = {"type": "http.disconnect"}


def scope_of(method, address, *headers):
    return {
        "method": method,
        "root_path": "",
        "raw_path": address.encode(),
        "query_string": b"",
        "http_version": "1.1",
        "scheme": "http",
        "server": ("127.0.0.1", 80),
        "client": ("127.0.0.1", 5000),
        "headers": [(b"host", b"localhost"), *headers],
    }


def chunk(body, more=True):
    return {"type": "http.request", "body": body, "more_body": more}


class Site:
    """Two views, behind the web server as it runs where the system cannot watch readers."""

    def __init__(self):
        self.bodies, self.pieces_made, self.stream_closed = [], 0, threading.Event()
        self.urlpatterns = [path("api/take", csrf_exempt(lambda r: self.take(r)))]
        self.urlpatterns.append(path("endless", lambda _: StreamingHttpResponse(self.pieces())))

    def take(self, request):
        self.bodies.append(request.body)
        return HttpResponse()

    def pieces(self):
        try:
            while True:
                self.pieces_made += 1
                yield bytes(PIECE)
        finally:
            self.stream_closed.set()

    def ask(self, scope, arriving=(), *, reads=10):
        """What the server sends to a device that takes `reads` messages and then falls silent."""
        sent, arriving = [], iter(arriving)

        async def receive():
            return next(arriving, None) or await asyncio.Future()

        async def send(message):
            sent.append(message) if len(sent) < reads else await asyncio.Future()

        # In a thread of its own, as Playwright may have left a loop running in this one.
        call = WebServer(WSGIHandler())(scope, receive, send)
        thread = threading.Thread(target=asyncio.run, args=[call], daemon=True)
        thread.start()
        thread.join(30)
        assert not thread.is_alive()
        return sent


@pytest.fixture
def site(settings, monkeypatch):
    monkeypatch.setattr(sockets, "CAN_WATCH_READERS", False)
    settings.SILENCE_SECONDS = 0.1
    settings.ROOT_URLCONF = site = Site()
    return site


def test_a_body_that_was_cut_short_never_reaches_a_view(site):
    assert site.ask(scope_of("POST", "/api/take"), [chunk(b"half"), GONE]) == []
    assert site.ask(scope_of("POST", "/api/take"), [chunk(b"half")])[0]["status"] == 408
    site.ask(scope_of("POST", "/api/take"), [chunk(b"half"), chunk(b" and half", more=False)])
    assert site.bodies == [b"half and half"]


def test_a_strangers_body_of_no_stated_length_is_read_only_to_the_small_limit(site):
    arriving = iter([chunk(bytes(MB))] * 200)
    form = (b"content-type", b"multipart/form-data; boundary=B")
    assert site.ask(scope_of("POST", "/api/take", form), arriving)[0]["status"] == 413
    assert len(list(arriving)) == 197


def test_a_body_for_which_there_is_no_room_is_to_be_sent_again(site, monkeypatch):
    def write(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(uploads.SpooledTemporaryFile, "write", write)
    start, body = site.ask(scope_of("POST", "/api/take"), [chunk(b"{}", more=False)])
    assert (start["status"], site.bodies) == (503, [])
    assert b'"unavailable"' in body["body"]


def test_an_unread_download_is_made_no_further_and_is_never_marked_complete(site):
    _, *pieces = site.ask(scope_of("GET", "/endless"), reads=5)
    assert [piece["more_body"] for piece in pieces] == [True] * 4
    assert site.stream_closed.wait(30)
    assert site.pieces_made == 4  # An empty piece went first, and the last was not taken.


@pytest.mark.parametrize(("https", "seconds"), [(False, 60), (True, 300)])
def test_a_reader_is_given_longer_behind_a_proxy(site, settings, monkeypatch, https, seconds):
    settings.HTTPS, settings.SILENCE_SECONDS, watches = https, 60, []
    monkeypatch.setattr(sockets, "CAN_WATCH_READERS", True)
    monkeypatch.setattr(sockets.ReaderWatch, "start", lambda watch: watches.append(watch))
    site.ask(scope_of("GET", "/api/take"))
    assert [watch._silence for watch in watches] == [seconds]


def test_repeated_headers_are_joined_and_an_underscore_cannot_pass_for_a_hyphen():
    cookies = [(b"cookie", b"a=1"), (b"cookie", b"b=2")]
    forwarded = [(b"x-forwarded-for", b"192.0.2.1"), (b"x-forwarded-for", b"192.0.2.2")]
    environ = environ_of(scope_of("GET", "/", *cookies, *forwarded, (b"x_forwarded_for", b"me")))
    assert environ["HTTP_COOKIE"] == "a=1; b=2"
    assert environ["HTTP_X_FORWARDED_FOR"] == "192.0.2.1,192.0.2.2"
