"""The checks that stand before pages."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_http_methods

from elicitation.studies.queries import Access, access_to

View = Callable[..., HttpResponseBase]

form_methods = require_http_methods(["GET", "HEAD", "POST"])


def signed_in(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "the view must require a sign-in"
    return request.user


def study_page(roles: Collection[str]) -> Callable[[View], View]:
    """Turn the address's `slug` into the asker's Access, which the view takes after the request.

    The result has `roles`, so that a test can hold each route to what it declares.
    """

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, slug: str, **found: Any) -> HttpResponseBase:
            return view(request, access_to(slug, signed_in(request), roles), **found)

        vars(guarded)["roles"] = roles
        return login_required(guarded)

    return guard


def site_page(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **found: Any) -> HttpResponseBase:
        if not signed_in(request).is_superuser:
            raise PermissionDenied("Only a site administrator can manage accounts.")
        return view(request, **found)

    return login_required(guarded)


def shows_live(request: HttpRequest, access: Access) -> bool:
    """Pages show the study's present mode, unless `?mode=` asks for the other."""
    return {"live": True, "test": False}.get(request.GET.get("mode", ""), access.study.live)
