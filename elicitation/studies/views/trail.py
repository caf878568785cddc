from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from elicitation.studies.forms.people import TrailFilter
from elicitation.studies.models import Study
from elicitation.studies.queries import ADMINISTERS, Access
from elicitation.studies.queries.trail import actions_in_trail, audit_trail, people_in_trail
from elicitation.studies.views.guards import site_page, study_page


@study_page(ADMINISTERS)
@require_safe
def study_trail(request: HttpRequest, access: Access) -> HttpResponse:
    context = _filtered(request, access.study) | {"access": access}
    return render(request, "studies/people/trail.html", context)


@site_page
@require_safe
def site_trail(request: HttpRequest) -> HttpResponse:
    return render(request, "studies/site/trail.html", _filtered(request, None))


def _filtered(request: HttpRequest, study: Study | None) -> dict[str, object]:
    form = TrailFilter(request.GET, people=people_in_trail(study), actions=actions_in_trail(study))
    entries = (
        audit_trail(study, **form.cleaned_data) if form.is_valid() else audit_trail(study).none()
    )
    return {"form": form, "page": Paginator(entries, 50).get_page(request.GET.get("page"))}
