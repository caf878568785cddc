"""A study's title, its mode, and whether it takes new interviews."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from designer.actions.drafts import retitle
from designer.forms.studies import TitleForm
from designer.queries import working_copy
from elicitation.studies import actions
from elicitation.studies.models import Study
from elicitation.studies.queries import ADMINISTERS, Access
from elicitation.studies.views.guards import study_page

_SAID = {
    "open": "The study is open to new interviews.",
    "paused": "The study is paused.",
    "closed": "The study is closed.",
}


@study_page(ADMINISTERS)
@require_http_methods(["GET", "HEAD", "POST"])
def status(request: HttpRequest, access: Access) -> HttpResponse:
    study = access.study
    form = TitleForm(request.POST or None, initial={"title": study.title})
    if form.is_valid():
        retitle(study=study, title=form.cleaned_data["title"], by=access.user)
        messages.success(request, "The title is saved.")
        return redirect("study-status", study.slug)
    context = {"access": access, "form": form, "working": working_copy(study)}
    return render(request, "design/status.html", context)


@study_page(ADMINISTERS)
@require_http_methods(["GET", "HEAD", "POST"])
def go_live(request: HttpRequest, access: Access) -> HttpResponse:
    study, working = access.study, working_copy(access.study)
    if study.live or not (working and working.published):
        return redirect("study-status", study.slug)
    if request.method == "POST" and request.POST.get("sure"):
        actions.go_live(study=study, by=access.user)
        messages.success(request, "The study is live. Interviews now count.")
        return redirect("study-status", study.slug)
    return render(request, "design/go_live.html", {"access": access, "working": working})


@study_page(ADMINISTERS)
@require_POST
def set_intake(request: HttpRequest, access: Access) -> HttpResponse:
    if (intake := request.POST.get("intake", "")) not in _SAID:
        return HttpResponseBadRequest("Choose open, paused or closed.")
    actions.set_intake(study=access.study, intake=Study.Intake(intake), by=access.user)
    messages.success(request, _SAID[intake])
    return redirect("study-status", access.study.slug)
