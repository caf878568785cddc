"""The analyses that a protocol plans."""

from django.contrib import messages
from django.http import HttpResponse

from designer.drafting.documents import Document, analysis_in, analysis_key
from designer.forms.analyses import PlannedAnalysisForm
from designer.rehearsing.support import check_support
from designer.views.desk import READ, Desk, design_page
from scoring.methods.fitting import MODELS

_MENU = "design-analyses"


@design_page(READ)
def listing(desk: Desk) -> HttpResponse:
    protocol = desk.working.verdict.protocol
    support = {each.name: each for each in check_support(protocol)} if protocol else {}
    rows = [
        (each, analysis_key(each), MODELS.get(each["model"]), support.get(each["name"]))
        for each in desk.document["analyses"]
    ]
    return desk.show("analyses", _MENU, rows=rows)


@design_page()
def edit(desk: Desk, key: str | None = None) -> HttpResponse:
    planned = analysis_in(desk.document, key) if key else {}
    model = desk.request.GET.get("model", planned.get("model"))
    if model not in MODELS:
        return desk.show("choose_model", _MENU, models=MODELS, key=key)
    form = PlannedAnalysisForm(desk.request, desk.document, model, key)
    if desk.saves(form):
        return desk.go(_MENU)
    return desk.show("analysis", _MENU, form=form, model=MODELS[model], key=key)


@design_page()
def remove(desk: Desk, key: str) -> HttpResponse:
    name = analysis_in(desk.document, key)["name"]

    def change(document: Document) -> None:
        document["analyses"].remove(analysis_in(document, key))

    if desk.request.method == "POST":
        desk.edit(f"Removed planned analysis {name}", change)
        messages.success(desk.request, f"Removed “{name}” from the draft.")
        return desk.go(_MENU)
    text = "It leaves the plan. An analysis that the study already has is not touched."
    return desk.ask(_MENU, f"Remove “{name}”?", text, "Remove the analysis", desk.address(_MENU))
