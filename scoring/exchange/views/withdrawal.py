"""An administrator erases a respondent who has withdrawn."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from elicitation.studies.queries import ADMINISTERS, Access
from elicitation.studies.views.guards import form_methods, study_page
from scoring.exchange.actions.withdrawing import withdraw


@study_page(ADMINISTERS)
@form_methods
def withdrawal(request: HttpRequest, access: Access, interview_id: UUID) -> HttpResponse:
    found = get_object_or_404(access.study.interviews, pk=interview_id)
    if request.method == "POST":
        withdraw(interview=found, by=access.user)
        return redirect(found)
    context = {"access": access, "live": found.live, "interview": found}
    return render(request, "fieldwork/withdrawal.html", context)
