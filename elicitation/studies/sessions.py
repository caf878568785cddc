"""What holds for every response to signed-in staff."""

from collections.abc import Callable
from datetime import date

from django.contrib.auth import SESSION_KEY
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

_RENEWED = "renewed"


def renew(request: HttpRequest) -> None:
    """A changed session is saved with a new expiry. Once a day spares each sync a write."""
    if request.session.get(_RENEWED) != (today := date.today().isoformat()):
        request.session[_RENEWED] = today


def staff_sessions(
    respond: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if request.session.accessed and SESSION_KEY in request.session:
            # Tablets are shared: Back must not bring up a page after its reader has signed out.
            response.headers.setdefault("Cache-Control", "private, no-store")
            if _RENEWED in request.session:
                renew(request)
        is_poll = "HTTP_HX_REQUEST" in request.META
        if is_poll and response.get("Location", "").startswith(reverse("sign-in")):
            # htmx would put the sign-in form inside the page, and leave the rest on show.
            return HttpResponseClientRefresh()
        return response

    return middleware
