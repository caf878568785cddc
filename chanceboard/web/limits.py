"""Refusing a request that is too large, or whose text is broken, before any view sees it."""

import codecs
from http import HTTPStatus
from tempfile import SpooledTemporaryFile
from urllib.parse import unquote_to_bytes

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.http.multipartparser import MultiPartParserError

from chanceboard.web.failures import BROKEN_TEXT, UNAVAILABLE, refusal
from chanceboard.web.headers import Respond
from elicitation.studies.queries import studies_of
from elicitation.tables.limits import MAX_BYTES

MB = 2**20
MAX_ADDRESS = 8192
BODY_UNREAD = "chanceboard.body_unread"
"""In a request's META: the web server asks whether to read the body. Status 100 says yes."""
BODY_LOST = "chanceboard.body_lost"
"""In a request's META: the web server had no room to store the body."""
_URLENCODED, _MULTIPART = "application/x-www-form-urlencoded", "multipart/form-data"


class RequestRefused(Exception):
    """Takes the status and the message."""


def request_limits(respond: Respond) -> Respond:
    """It must come after the sign-in is known, and before the CSRF check reads the form."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            _check_address(request)
            if BODY_LOST in request.META:
                raise RequestRefused(503, UNAVAILABLE)
            if request.method not in ("GET", "HEAD"):
                _check_size(request)
                if BODY_UNREAD in request.META:
                    return HttpResponse(status=HTTPStatus.CONTINUE)
                _check_form(request)
        except RequestRefused as refused:
            return refusal(request, *refused.args)
        return respond(request)

    return middleware


def largest_body() -> int:
    """The largest file, and the rest of its form."""
    return MAX_BYTES + int(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)


def _check_address(request: HttpRequest) -> None:
    # A named charset is used for the query too, and some codecs can produce broken text.
    if request.encoding and codecs.lookup(request.encoding).name not in ("utf-8", "ascii"):
        raise RequestRefused(415, "Send text as UTF-8.")
    query = request.META.get("QUERY_STRING", "")
    if len(request.path) + len(query) > MAX_ADDRESS:
        raise RequestRefused(
            414, f"The address is longer than the limit of {MAX_ADDRESS:,} characters."
        )
    # Django leaves a path's undecodable bytes in it as %XX.
    if _is_broken(request.path.encode()) or _is_broken(query.encode("latin-1", "replace")):
        raise RequestRefused(400, f"The address {BROKEN_TEXT}.")


def _check_size(request: HttpRequest) -> None:
    stated = str(request.META.get("CONTENT_LENGTH") or "")
    if stated and not (stated.isdecimal() and len(stated) < 20):
        raise RequestRefused(400, "Content-Length is not a number of bytes.")
    small = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if stated and int(stated) <= small:
        return
    limit = largest_body() if _may_upload(request) else small
    if (int(stated) if stated else _spool(request, limit)) > limit:
        raise _too_large()


def _too_large() -> RequestRefused:
    return RequestRefused(
        413,
        f"The limit is {settings.DATA_UPLOAD_MAX_MEMORY_SIZE // MB} MB for a form or JSON, and "
        f"{MAX_BYTES // MB} MB for files that signed-in staff upload. Nothing was changed.",
    )


def _may_upload(request: HttpRequest) -> bool:
    user = request.user
    if request.content_type != _MULTIPART or not isinstance(user, User):
        return False
    return user.is_superuser or studies_of(user).exists()


def _spool(request: HttpRequest, limit: int) -> int:
    """Read a body that has no stated length, which Django would take for an empty one.

    Our own web server always states it. Another that runs `chanceboard.wsgi` may not.
    """
    if not request.META.get("wsgi.input_terminated"):
        return 0
    body = SpooledTemporaryFile(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)  # noqa: SIM115
    while body.tell() <= limit and (chunk := request.META["wsgi.input"].read(2**16)):
        body.write(chunk)
    size = body.tell()
    body.seek(0)
    request.META["CONTENT_LENGTH"] = str(size)
    request._stream = body  # type: ignore[assignment]
    return size


def _check_form(request: HttpRequest) -> None:
    if request.content_type not in (_URLENCODED, _MULTIPART):
        return
    try:
        fields = request.POST.lists()
    except RequestDataTooBig:
        raise _too_large() from None
    except (TooManyFieldsSent, TooManyFilesSent):
        raise RequestRefused(
            413,
            f"The limit is {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields and "
            f"{settings.DATA_UPLOAD_MAX_NUMBER_FILES} files in a form.",
        ) from None
    except MultiPartParserError:
        raise RequestRefused(400, "The form arrived damaged. Nothing was changed.") from None
    # Django puts U+FFFD for what it cannot decode. A plain form's own bytes are still at hand.
    marks = "\0\ufffd" if request.content_type == _MULTIPART else "\0"
    for name, values in fields:
        if any(mark in text for text in (name, *values) for mark in marks):
            raise RequestRefused(400, f"The field {name[:50]!r} {BROKEN_TEXT}.")
    if request.content_type == _URLENCODED and _is_broken(request.body):
        raise RequestRefused(400, f"The form {BROKEN_TEXT}.")


def _is_broken(quoted: bytes) -> bool:
    try:
        return "\0" in unquote_to_bytes(quoted).decode()
    except UnicodeDecodeError:
        return True
