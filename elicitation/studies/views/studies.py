from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from elicitation.errors import InputError
from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study
from elicitation.studies.forms import NewStudyForm
from elicitation.studies.queries import studies_of
from elicitation.studies.views.guards import signed_in


@login_required
@never_cache
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    studies = studies_of(signed_in(request)).defer("system_document").order_by("-pk")
    return render(request, "studies/home.html", {"studies": studies})


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def new_study(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not user.is_superuser:
        raise PermissionDenied("Only a site administrator can start a study.")
    form = NewStudyForm(request.POST or None)
    if form.is_valid():
        given = form.cleaned_data
        given["protocol"] = load_protocol(given["protocol"])
        try:
            return redirect(create_study(**given, by=user))
        except InputError as error:
            form.add_error("slug", str(error))
    return render(request, "studies/new.html", {"form": form})
