"""How much a visitor who has not signed in may ask of a public value set."""

import math
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from rest_framework.throttling import SimpleRateThrottle

_COSTLY_PARAMETERS = {"chart", "download", "with"}


class Pages(SimpleRateThrottle):
    scope, rate = "value-set-pages", "300/minute"

    def get_cache_key(self, request: Any, view: Any) -> str:
        return f"{self.scope}-{request.META.get('REMOTE_ADDR', '')}"


class CostlyPages(Pages):
    """Uploads, charts, comparisons and tables."""

    scope, rate = "value-set-work", "40/minute"


def refusal_if_too_fast(request: HttpRequest) -> HttpResponse | None:
    if request.user.is_authenticated:
        return None
    costly = (
        request.method == "POST"
        or request.path.endswith(".csv")
        or not _COSTLY_PARAMETERS.isdisjoint(request.GET)
    )
    throttle: Any = CostlyPages() if costly else Pages()
    if throttle.allow_request(request, None):
        return None
    context = {
        "title": "Please wait a minute",
        "message": "Many requests have come from your network. Wait a minute, and try again.",
    }
    response = render(request, "parts/refusal.html", context, status=429)
    response["Retry-After"] = math.ceil(throttle.wait() or throttle.duration)
    return response
