"""What every page of results does: stay fresh by polling, and hand out its charts and tables."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

from django.conf import settings
from django.core import signing
from django.http import HttpRequest, HttpResponse, HttpResponseNotModified
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from elicitation.studies.queries import READS_RESULTS, Access
from elicitation.studies.views.guards import View, shows_live, study_page
from scoring.methods.exhibits.exhibit import Exhibit
from scoring.results.models import Snapshot
from scoring.results.queries.job_status import freshness
from scoring.results.views.files import exhibit_file

STAMP_LIFE = 30
"""Seconds for which a page's stamp stands in for a check of who is asking."""


@dataclass(frozen=True)
class LivePage:
    template: str
    snapshot: Snapshot | None
    exhibits: Sequence[Exhibit]
    context: dict[str, object] = field(default_factory=dict)
    subject: str = ""
    """What a chart is of, for a copy that leaves the page."""


def live_page(roles: Collection[str] = READS_RESULTS) -> Callable[[Callable[..., Any]], View]:
    """The view takes the request, the Access and the mode, and gives a Page or a response."""

    def decorate(build: Callable[..., LivePage | HttpResponse]) -> View:
        @study_page(roles)
        def show(request: HttpRequest, access: Access, **found: Any) -> HttpResponse:
            live = shows_live(request, access)
            # Before the page's own queries, so that a change between them is fetched next time.
            fresh = freshness(access.study.pk, live=live)
            page = build(request, access, live, **found)
            if not isinstance(page, LivePage):
                return page
            if file := _file(request, page, access):
                return file
            context = page.context | {
                "access": access,
                "live": live,
                "mode": mode_query(access, live),
                "fresh": fresh,
                "snapshot": page.snapshot,
                "exhibits": page.exhibits,
                "stamp": _signer(request).sign_object([access.study.pk, live, repr(fresh)]),
            }
            if "If-None-Match" in request.headers:
                context["messages"] = ()
            return render(request, page.template, context)

        @require_safe
        @wraps(build)
        def view(request: HttpRequest, **found: Any) -> HttpResponseBase:
            if _is_unchanged(request):
                return HttpResponseNotModified(headers={"Cache-Control": "private, no-store"})
            return show(request, **found)

        return view

    return decorate


def mode_query(access: Access, live: bool) -> str:
    return "" if live == access.study.live else f"?mode={'live' if live else 'test'}"


def _signer(request: HttpRequest) -> signing.TimestampSigner:
    session = request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")
    return signing.TimestampSigner(salt=f"results {request.path} {session}")


def _is_unchanged(request: HttpRequest) -> bool:
    """A stamp proves that this very session was let in to this page moments ago."""
    stamp = request.headers.get("If-None-Match", "").strip('"')
    try:
        study_id, live, shown = _signer(request).unsign_object(stamp, max_age=STAMP_LIFE)
    except signing.BadSignature:
        return False
    return bool(repr(freshness(study_id, live=live)) == shown)


def _file(request: HttpRequest, page: LivePage, access: Access) -> HttpResponse | None:
    simulated = bool(page.snapshot and page.snapshot.counts["simulated"])
    source = " · ".join(
        filter(None, ["Simulated data" if simulated else "", page.subject, access.study.title])
    )
    prefix = f"{access.study.slug}-simulated" if simulated else access.study.slug
    return exhibit_file(request, page.exhibits, source=source, prefix=prefix)
