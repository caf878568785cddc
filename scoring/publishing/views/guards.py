"""The check that stands before a value set's pages, and the frame that they share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from elicitation.studies.queries import READS_RESULTS, studies_of
from elicitation.studies.views.guards import View
from scoring.methods.bootstrap import Replicates
from scoring.methods.exhibits.exhibit import Exhibit
from scoring.methods.value_sets import ValueSet
from scoring.publishing.models import Publication
from scoring.publishing.queries import current_scorer, open_to
from scoring.publishing.views.rates import refusal_if_too_fast
from scoring.results.views.files import exhibit_file


@dataclass(frozen=True)
class Opened:
    publication: Publication
    value_set: ValueSet
    replicates: Replicates | None


def value_set_page(view: Callable[..., HttpResponseBase]) -> View:
    """Turn the address's `key` into an Opened, which the view takes after the request."""

    @wraps(view)
    def guarded(request: HttpRequest, key: UUID, **found: Any) -> HttpResponseBase:
        if refusal := refusal_if_too_fast(request):
            return refusal
        if publication := open_to(request.user).filter(pk=key).first():
            return view(request, Opened(publication, *current_scorer(publication)), **found)
        if request.user.is_anonymous and Publication.objects.filter(pk=key).exists():
            return redirect_to_login(request.get_full_path())
        raise Http404("There is no such value set, or it is private.")

    return guarded


def show(
    request: HttpRequest,
    opened: Opened,
    page: str,
    exhibits: Sequence[Exhibit] = (),
    **context: object,
) -> HttpResponse:
    """The page, or the chart or table of it that was asked for."""
    publication = opened.publication
    marks = ["Superseded" if publication.superseded_at else "", publication.trial.capitalize()]
    source = " · ".join(filter(None, [*marks, publication.label]))
    if file := exhibit_file(request, exhibits, source=source, prefix=publication.file_stem):
        return file
    if isinstance(request.user, User):
        own = studies_of(request.user).filter(pk=publication.study_id)
        context["study"] = next((x for x in own if vars(x)["role"] in READS_RESULTS), None)
    system = opened.value_set.system
    context |= vars(opened) | {"exhibits": exhibits, "example": system.code(system.pits)}
    return render(request, f"publishing/{page}.html", context)
