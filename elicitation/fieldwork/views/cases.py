"""The sample list."""

from uuid import UUID, uuid4

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from elicitation.errors import InputError
from elicitation.fieldwork.actions import cases as actions
from elicitation.fieldwork.forms.cases import AttemptForm, CaseForm, NewCaseForm
from elicitation.fieldwork.forms.fields import TableForm, ticked
from elicitation.fieldwork.forms.links import MAX_ON_A_SHEET
from elicitation.fieldwork.models import Case, Disposition
from elicitation.fieldwork.queries.cases import (
    contact_of,
    interviewers_of,
    to_reassign,
    visible_cases,
)
from elicitation.fieldwork.queries.dispositions import left_out_interviews
from elicitation.fieldwork.sample_list import Listed, read_sample_list
from elicitation.fieldwork.unsent import SentAttempt
from elicitation.fieldwork.views.links import hand_out_links
from elicitation.interviews.links import guiding_address
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.finding import visible_interviews
from elicitation.interviews.queries.languages import languages_of
from elicitation.studies.queries import ADMINISTERS, INTERVIEWS, Access, current_version
from elicitation.studies.views.guards import form_methods, shows_live, study_page
from elicitation.words import counted


@study_page(INTERVIEWS)
@require_safe
def cases(request: HttpRequest, access: Access) -> HttpResponse:
    live = shows_live(request, access)
    stranded = visible_cases(access, live=live).filter(to_reassign(access.study))
    context = {
        "access": access,
        "live": live,
        "to_reassign": stranded.count() if access.administers else 0,
        "page": Paginator(_found(request, access), 50).get_page(request.GET.get("page")),
        "dispositions": Disposition.choices,
        "interviewers": list(interviewers_of(access.study)) if access.administers else (),
        "attempt": AttemptForm(),
    }
    return render(request, "fieldwork/cases.html", context)


@study_page(ADMINISTERS)
@form_methods
def add(request: HttpRequest, access: Access) -> HttpResponse:
    study, doing = access.study, request.POST.get("do")
    typed = NewCaseForm(study, request.POST if doing == "type" else None)
    upload = TableForm(request.POST, request.FILES) if doing == "upload" else TableForm()
    if (form := upload if doing == "upload" else typed).is_valid():
        given = form.cleaned_data
        try:
            if doing == "upload":
                known = dict(interviewers_of(study).values_list("username", "pk"))
                listed, notes = given["file"].read(lambda t: read_sample_list(t, known))
            else:
                reference = given["reference"] or actions.new_reference()
                interviewer = given["interviewer"] and given["interviewer"].pk
                listed, notes = [Listed(reference, interviewer, typed.contact)], ()
            added = len(actions.add_cases(study=study, listed=listed, by=access.user))
            if doing == "type" and not added:
                raise InputError(f"There is already a case with the reference {reference}.")
        except InputError as error:
            form.add_error(None, str(error))
        else:
            if old := len(listed) - added:
                notes += (f"Left as they were, being listed already: {counted(old, 'case')}.",)
            messages.success(request, "\n".join((f"Added {counted(added, 'case')}.", *notes)))
            return redirect("cases", study.slug)
    context = {"access": access, "typed": typed, "upload": upload}
    return render(request, "fieldwork/add_cases.html", context)


@study_page(ADMINISTERS)
@require_POST
def change_many(request: HttpRequest, access: Access) -> HttpResponseBase:
    study, by, doing = access.study, access.user, request.POST.get("do")
    chosen = _found(request, access)
    if not request.POST.get("all"):
        chosen = chosen.filter(pk__in=ticked(request.POST.getlist("case")))
    if not (count := chosen.count()):
        messages.error(request, "Tick at least one case.")
    elif doing == "assign":
        name = request.POST.get("interviewer", "").replace("\0", "")
        to = get_object_or_404(interviewers_of(study), username=name) if name else None
        actions.assign_cases(study=study, cases=chosen, interviewer=to, by=by)
        messages.success(request, f"Assigned {counted(count, 'case')} to {to or 'nobody'}.")
    elif doing == "links":
        return hand_out_links(request, access, list(chosen), sheet=count <= MAX_ON_A_SHEET)
    elif doing == "erase":
        actions.erase_contacts(study=study, cases=chosen, by=by)
        messages.success(request, f"Erased the contact details of {counted(count, 'case')}.")
    elif doing == "delete":
        gone = actions.delete_cases(study=study, cases=chosen, by=by)
        kept = f" Kept {count - gone:,} that the response rate counts." if gone < count else ""
        messages.success(request, f"Deleted {counted(gone, 'case')}.{kept}")
    return redirect(reverse("cases", args=[study.slug], query=request.GET))


@study_page(INTERVIEWS)
@form_methods
def case(request: HttpRequest, access: Access, case_id: UUID) -> HttpResponse:
    study, live = access.study, shows_live(request, access)
    found = get_object_or_404(visible_cases(access, live=live), pk=case_id)
    if request.method == "POST" and not access.administers:
        raise PermissionDenied("Only an administrator can change a case.")
    initial = contact_of(found) | {"interviewer": found.interviewer}
    form = CaseForm(study, request.POST or None, initial=initial)
    if form.is_valid():
        to = form.cleaned_data["interviewer"]
        actions.change_case(case=found, interviewer=to, contact=form.contact, by=access.user)
        messages.success(request, "The case is saved.")
        return redirect(found)
    version = current_version(study)
    interviews = visible_interviews(access).filter(entry__case=found, live=live)
    context = {
        "access": access,
        "live": live,
        "case": found,
        "form": form,
        "attempt": AttemptForm(),
        "languages": languages_of(version.protocol) if version else (),
        "attempts": found.attempts.filter(live=live).select_related("by").order_by("-at"),
        "interviews": interviews.defer("plan").order_by("-started_at"),
    }
    return render(request, "fieldwork/case.html", context)


@study_page(INTERVIEWS)
@require_POST
def start(request: HttpRequest, access: Access, case_id: UUID) -> HttpResponse:
    found = get_object_or_404(visible_cases(access, live=access.study.live), pk=case_id)
    language = request.POST.get("language")
    try:
        interview = actions.start_for_case(case=found, by=access.user, language=language)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(found)
    return redirect(guiding_address(interview, ask_hand_over="hand_over" in request.POST))


@study_page(INTERVIEWS)
@require_POST
def attempt(request: HttpRequest, access: Access, case_id: UUID | None = None) -> HttpResponse:
    study = access.study
    found = case_id and get_object_or_404(visible_cases(access, live=study.live), pk=case_id)
    if (form := AttemptForm(request.POST)).is_valid():
        name = form.cleaned_data["disposition"]
        sent = SentAttempt(id=uuid4(), case=case_id, disposition=name, test=not study.live)
        actions.record_attempts(study=study, attempts=[sent], by=access.user)
        effect = _effect(access, found, name) if found else ""
        messages.success(request, f"Recorded: {Disposition(name).label.lower()}.{effect}")
    else:
        messages.error(request, "Choose what happened.")
    return redirect(found) if found else redirect("cases", study.slug)


def _effect(access: Access, case: Case, recorded: str) -> str:
    """Whatever about an attempt's effect might surprise whoever recorded it."""
    study = access.study
    now = vars(visible_cases(access, live=study.live).get(pk=case.pk))["disposition"]
    if now != recorded:
        return f" The case still counts as {Disposition(now).label.lower()}."
    ended = left_out_interviews(study, live=study.live).filter(
        entry__case=case, status=Interview.Status.IN_PROGRESS, recorded_outcome=recorded
    )
    if ended.exists():
        return (
            " The answers of its unfinished interview are kept, but no longer count. "
            "To count them, record “Broke off”."
        )
    return ""


def _found(request: HttpRequest, access: Access) -> QuerySet[Case]:
    found = visible_cases(access, live=shows_live(request, access))
    text, name, whose = (
        request.GET.get(key, "").strip().replace("\0", "") for key in ("q", "outcome", "whose")
    )
    if text:
        places = ("reference", "contact__name", "contact__address")
        found = found.filter(Q(*((f"{x}__icontains", text) for x in places), _connector=Q.OR))
    if name:
        found = found.filter(disposition=name)  # type: ignore[misc]
    if whose == "(gone)":
        return found.filter(to_reassign(access.study))
    if whose == "(nobody)":
        return found.filter(Q(interviewer=None) | to_reassign(access.study))
    return found.filter(interviewer__username=whose) if whose else found
