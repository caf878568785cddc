"""One reply for each kind of failure: the API's error shape under /api/, and a page elsewhere."""

import errno
import sys
from http import HTTPStatus

from django.core.signals import got_request_exception
from django.db import DataError, InterfaceError, OperationalError
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from chanceboard.web.headers import Respond
from elicitation.studies.api.errors import Failure, Problem

BROKEN_TEXT = "holds a NUL character, or text that is not UTF-8"
UNAVAILABLE = (
    "The database is not answering, or the server's disk is full. "
    "Answers wait on their device. Try again in a moment."
)
_CODES = {
    400: "malformed",
    403: "forbidden",
    404: "not-found",
    405: "method-not-allowed",
    413: "too-large",
    415: "unsupported-media-type",
    503: "unavailable",
}
_TITLES = {413: "That is too large to send", 503: "Chanceboard is unavailable just now"}
_REPLY = "chanceboard.reply"


def refusal(request: HttpRequest, status: int, message: str) -> HttpResponse:
    """It needs no database, and so does not say who is signed in."""
    if _is_api(request):
        code = _CODES.get(status, "server-error" if status >= 500 else "refused")
        failure = Failure(error=Problem(code=code, message=message))
        return JsonResponse(failure.model_dump(exclude_none=True), status=status)
    context = {"title": _TITLES.get(status, "That could not be read"), "message": message}
    return HttpResponse(render_to_string("parts/refusal.html", context), status=status)


@receiver(got_request_exception)
def _note_cause(request: HttpRequest | None = None, **_: object) -> None:
    """Django turns an exception into a 500 before any middleware sees it, so ask it here."""
    if request is None:
        return
    match sys.exception():
        case OperationalError() | InterfaceError() | OSError(errno=errno.ENOSPC | errno.EDQUOT):
            request.META[_REPLY] = (503, UNAVAILABLE)
        # JSON can spell both with escapes, and they may get as far as the database.
        case UnicodeEncodeError(reason="surrogates not allowed"):
            request.META[_REPLY] = (400, f"The request {BROKEN_TEXT}.")
        case DataError() as error if "NUL" in str(error) or "\\u0000" in str(error):
            request.META[_REPLY] = (400, f"The request {BROKEN_TEXT}.")


def plain_failures(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        status = response.status_code
        if status == 500 and _REPLY in request.META:
            reply = refusal(request, *request.META[_REPLY])
        elif status >= 400 and _is_api(request) and not _is_json(response):
            reply = refusal(request, status, f"{HTTPStatus(status).phrase}.")
        else:
            return response
        for kept in ("Allow", "Retry-After", "WWW-Authenticate"):
            if response.has_header(kept):
                reply[kept] = response[kept]
        # The first reply is in the log already, with its cause.
        vars(reply)["_has_been_logged"] = True
        return reply

    return middleware


def _is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def _is_json(response: HttpResponse) -> bool:
    return response.get("Content-Type", "").startswith("application/json")
