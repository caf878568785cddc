"""Tablets are shared: between interviewers, and with the respondents who hold them.

Two cookies carry this, because a tablet's page must read and write them with no network.
Neither grants anything.
"""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

_NEW_USER = "new_tablet_user"
_WHILE_HANDED_OVER = ("/tablet/", "/api/", "/sign-in/", "/healthz")
_API_PAGE = "/api/v1/docs/"


def cookie_names() -> dict[str, str]:
    """`user` is who signed in last, or 0 after a sign-out. `handed` is an interview's id."""
    installation = settings.SESSION_COOKIE_NAME.rpartition("-")[0]
    return {name: f"{installation}-{name}" for name in ("user", "handed")}


@receiver(user_logged_in)
def _signed_in(request: HttpRequest, user: User, **_: object) -> None:
    vars(request)[_NEW_USER] = user.pk


@receiver(user_logged_out)
def _signed_out(request: HttpRequest, **_: object) -> None:
    vars(request)[_NEW_USER] = 0


def shared_tablets(
    respond: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    names = cookie_names()

    def middleware(request: HttpRequest) -> HttpResponse:
        handed = names["handed"] in request.COOKIES
        is_open = request.path.startswith(_WHILE_HANDED_OVER) and request.path != _API_PAGE
        if handed and not is_open and request.user.is_authenticated:
            return redirect("tablet")
        if handed and request.path.startswith("/sign-in/"):
            # Shown as to a stranger, without the signed-in person's name and menu.
            request.user = AnonymousUser()
            vars(request)["handed_over"] = True
        response = respond(request)
        if (user := vars(request).get(_NEW_USER)) is not None:
            age, secure = 365 * 24 * 3600, settings.SESSION_COOKIE_SECURE
            response.set_cookie(names["user"], str(user), age, secure=secure, samesite="Lax")
            if handed:
                response.delete_cookie(names["handed"], samesite="Lax")
        return response

    return middleware
