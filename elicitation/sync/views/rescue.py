"""Work that needs an administrator to get in: rescue files, and interviews that wait."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from elicitation.errors import InputError
from elicitation.fieldwork.forms.fields import FileForm
from elicitation.fieldwork.queries.recovery import waiting_for
from elicitation.fieldwork.unsent import read_rescue_file
from elicitation.studies.queries import ADMINISTERS, Access
from elicitation.studies.views.guards import form_methods, study_page
from elicitation.sync.actions.recovering import add_anyway, erase_waiting
from elicitation.sync.actions.rescuing import rescue


@study_page(ADMINISTERS)
@form_methods
def rescue_page(request: HttpRequest, access: Access) -> HttpResponse:
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    context: dict[str, object] = {"access": access, "form": form}
    if form.is_valid():
        given = form.cleaned_data["file"]
        try:
            file = read_rescue_file(given, given.name)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            rescued, new = rescue(study=access.study, file=file, name=given.name, by=access.user)
            elsewhere = sum(each.study != access.study.slug for each in file.attempts)
            context |= {"name": given.name, "rescued": rescued, "new": new, "elsewhere": elsewhere}
    context["waiting"] = waiting_for(access).defer("sent")
    return render(request, "fieldwork/rescue.html", context)


@study_page(ADMINISTERS)
@require_POST
def settle(request: HttpRequest, access: Access, waiting_id: int) -> HttpResponse:
    waiting = waiting_for(access).filter(pk=waiting_id).first()
    if waiting is None:
        messages.info(request, "That interview is no longer waiting.")
    elif request.POST.get("do") == "erase":
        erase_waiting(waiting=waiting, by=access.user)
        messages.success(request, f"{waiting.code} is erased.")
    elif reason := add_anyway(waiting=waiting, study=access.study, by=access.user):
        messages.error(request, f"{waiting.code} still cannot be added. {reason}")
    else:
        messages.success(request, f"{waiting.code} is added.")
    return redirect("rescue", access.study.slug)
