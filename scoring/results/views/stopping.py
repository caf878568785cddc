"""The Cancel and Try again buttons of the results pages."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from elicitation.studies.queries import READS_RESULTS, Access
from elicitation.studies.views.guards import shows_live, study_page
from scoring.results.actions import stopping
from scoring.results.models import Kind
from scoring.results.views.analysis import find_analysis
from scoring.results.views.live import mode_query


@require_POST
@study_page(READS_RESULTS)
def cancel_job(request: HttpRequest, access: Access, number: int, kind: int) -> HttpResponse:
    analysis, live = find_analysis(access, number), shows_live(request, access)
    stopping.cancel_job(analysis=analysis, kind=_known(kind), live=live, by=access.user)
    return _back(request, access)


@require_POST
@study_page(READS_RESULTS)
def resume_job(request: HttpRequest, access: Access, number: int, kind: int) -> HttpResponse:
    analysis, live = find_analysis(access, number), shows_live(request, access)
    stopping.resume_job(analysis=analysis, kind=_known(kind), live=live, by=access.user)
    return _back(request, access)


@require_POST
@study_page(READS_RESULTS)
def resume_refits(request: HttpRequest, access: Access) -> HttpResponse:
    stopping.resume_refits(study=access.study, live=shows_live(request, access), by=access.user)
    return _back(request, access)


def _known(kind: int) -> Kind:
    if kind not in Kind.values:
        raise Http404("There is no such kind of job.")
    return Kind(kind)


def _back(request: HttpRequest, access: Access) -> HttpResponse:
    """To the page that had the button."""
    home, page = reverse("study", args=[access.study.slug]), request.POST.get("page", "")
    is_ours = page.startswith(home) and url_has_allowed_host_and_scheme(page, None)
    return redirect((page if is_ours else home) + mode_query(access, shows_live(request, access)))
