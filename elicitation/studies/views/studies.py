from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from elicitation.studies.queries import may_start_study, studies_of
from elicitation.studies.queries.access import only_interviews
from elicitation.studies.views.guards import signed_in


@login_required
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    studies = studies_of(user).defer("system_document").order_by("-pk")
    context = {"studies": studies, "may_start": may_start_study(user)}
    context["only_interviews"] = only_interviews(user)
    return render(request, "studies/home.html", context)
