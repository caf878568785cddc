"""The check that stands before every page of a study."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from elicitation.studies.queries import Access, access_to

View = Callable[..., HttpResponseBase]


def signed_in(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "the view must require a sign-in"
    return request.user


def study_page(roles: Collection[str]) -> Callable[[View], View]:
    """Turn the address's `slug` into the asker's Access, which the view takes after the request."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, slug: str, **found: Any) -> HttpResponseBase:
            response = view(request, access_to(slug, signed_in(request), roles), **found)
            # Tablets are shared: Back must not bring up a page after its reader has signed out.
            response.headers.setdefault("Cache-Control", "private, no-store")
            return response

        return login_required(guarded)

    return guard


def shows_live(request: HttpRequest, access: Access) -> bool:
    """Pages show the study's present mode, unless `?mode=` asks for the other."""
    return {"live": True, "test": False}.get(request.GET.get("mode", ""), access.study.live)
