"""Importing valuations into a study or as a new one, and undoing that."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from chanceboard.transfer.forms import ImportForm, NewStudyForm, sum_up
from elicitation.errors import InputError
from elicitation.interviews.actions.importing import import_valuations, undo_import
from elicitation.interviews.queries.imports import study_made_from
from elicitation.studies.actions import create_analysis_study
from elicitation.studies.queries import ADMINISTERS, Access, may_start_study, studies_of
from elicitation.studies.views.guards import form_methods, signed_in, study_page
from scoring.tables.valuations import ValuationTable


@study_page(ADMINISTERS)
@form_methods
def imports(request: HttpRequest, access: Access) -> HttpResponse:
    study = access.study
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        name = form.cleaned_data["file"].name
        try:
            table = form.read(lambda: study.system, study)
            added = import_valuations(study=study, rows=table.rows, name=name, by=access.user)
        except InputError as error:
            form.add_error(None, f"Nothing was imported. {error}")
        else:
            if added:
                _report(request, table)
            else:
                messages.info(request, "These valuations were here already, so none were added.")
            return redirect("imports", study.slug)
    context = {"access": access, "form": form, "imports": study.imports.order_by("-pk")}
    return render(request, "transfer/imports.html", context)


@study_page(ADMINISTERS)
@require_POST
def undo(request: HttpRequest, access: Access, import_id: int) -> HttpResponse:
    source = get_object_or_404(access.study.imports, pk=import_id)
    undo_import(source=source, by=access.user)
    messages.success(request, f"The valuations from {source.name} have been taken out.")
    return redirect("imports", access.study.slug)


@login_required
@form_methods
def new_study(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not may_start_study(user):
        raise PermissionDenied("Only an administrator can start a study.")
    form = NewStudyForm(request.POST, request.FILES) if request.method == "POST" else NewStudyForm()
    if form.is_valid():
        try:
            table, system, (title, slug) = form.read(form.system), form.system(), form.names()
            alike = studies_of(user).filter(title=title)
            if study := study_made_from(alike, system, table.rows):
                messages.info(request, "This study was made from those valuations already.")
                return redirect(study)
            with transaction.atomic():
                study = create_analysis_study(slug=slug, title=title, system=system, by=user)
                name = form.cleaned_data["file"].name
                import_valuations(study=study, rows=table.rows, name=name, by=user)
        except InputError as error:
            form.add_error(None, f"Nothing was imported. {error}")
        else:
            _report(request, table)
            return redirect(study)
    return render(request, "transfer/new_study.html", {"form": form})


def _report(request: HttpRequest, table: ValuationTable) -> None:
    messages.success(request, f"Imported {sum_up(table)}.")
    if table.notes:
        messages.warning(request, "\n".join(table.notes))
