"""Reading a page's forms as they would be drawn at this moment."""

from io import BytesIO
from urllib.parse import unquote_to_bytes

from django.contrib.messages.storage.cookie import CookieStorage
from django.core.exceptions import PermissionDenied
from django.core.handlers.wsgi import WSGIRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import SimpleTemplateResponse
from django.urls import resolve
from django_htmx.middleware import HtmxDetails

from elicitation.studies.form_guard.reading import PageForm, forms_in


def is_page(response: object) -> bool:
    return isinstance(response, HttpResponse) and "text/html" in response.get("Content-Type", "")


def saved_forms(request: HttpRequest, page: str) -> dict[str, PageForm]:
    """By name. The page's own view checks who is asking, and no GET changes anything."""
    asking = _get(request, page)
    try:
        asking.resolver_match = route = resolve(asking.path_info)
        response = route.func(asking, *route.args, **route.kwargs)
    except (Http404, PermissionDenied):
        return {}
    if isinstance(response, SimpleTemplateResponse):
        response.render()
    if not is_page(response):
        return {}
    return {form.name: form for form in forms_in(response.text, page)}


def _get(request: HttpRequest, page: str) -> HttpRequest:
    path, _, query = page.partition("?")
    kept = {k: v for k, v in request.META.items() if not k.startswith(("HTTP_HX_", "CONTENT_"))}
    address = {"PATH_INFO": unquote_to_bytes(path).decode("latin-1"), "QUERY_STRING": query}
    asking = WSGIRequest(kept | address | {"REQUEST_METHOD": "GET", "wsgi.input": BytesIO()})
    asking.user, asking.session = request.user, request.session
    # Messages go to a store that is thrown away, or this page would use up the person's own.
    vars(asking).update(htmx=HtmxDetails(asking), _messages=CookieStorage(asking))
    return asking
