"""Headers that come from the proxy, and one that goes to the browser."""

from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

Respond = Callable[[HttpRequest], HttpResponse]

UNUSED_FEATURES = (
    "camera",
    "display-capture",
    "geolocation",
    "hid",
    "microphone",
    "midi",
    "payment",
    "serial",
    "usb",
)


def behind_proxy(respond: Respond) -> Respond:
    """With HTTPS on, REMOTE_ADDR becomes the visitor's address and not the proxy's."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if settings.HTTPS:
            # Our proxy writes the last entry. Any before it are the visitor's own claims.
            last = request.META.get("HTTP_X_FORWARDED_FOR", "").rpartition(",")[2]
            with suppress(ValueError):
                request.META["REMOTE_ADDR"] = str(ip_address(last.strip()))
            if request.path == "/healthz":
                # Monitors inside a deployment know the server by names of their own.
                request.META["HTTP_HOST"] = "localhost"
        return respond(request)

    return middleware


def permissions_policy(respond: Respond) -> Respond:
    policy = ", ".join(f"{feature}=()" for feature in UNUSED_FEATURES)

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response["Permissions-Policy"] = policy
        return response

    return middleware
