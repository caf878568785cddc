"""The analyses that a protocol plans."""

from django.contrib import messages
from django.http import HttpResponse

from designer.drafting.documents import Document, analysis_in, analysis_key
from designer.forms.analyses import PlannedAnalysisForm
from designer.rehearsing.support import check_support
from designer.views.draft_page import READ, DraftPage, design_page
from scoring.methods.registry import MODELS

_MENU = "design-analyses"


@design_page(READ)
def listing(draft: DraftPage) -> HttpResponse:
    protocol = draft.working.verdict.protocol
    support = {each.name: each for each in check_support(protocol)} if protocol else {}
    rows = [
        (each, analysis_key(each), MODELS.get(each["model"]), support.get(each["name"]))
        for each in draft.document["analyses"]
    ]
    return draft.show("analyses", _MENU, rows=rows)


@design_page()
def edit(draft: DraftPage, key: str | None = None) -> HttpResponse:
    planned = analysis_in(draft.document, key) if key else {}
    model = draft.request.GET.get("model", planned.get("model")) or ""
    if model not in MODELS:
        return draft.show("choose_model", _MENU, models=MODELS, key=key)
    form = PlannedAnalysisForm(draft.request, draft.document, model, key)
    if draft.saves(form):
        return draft.go(_MENU)
    return draft.show("analysis", _MENU, form=form, model=MODELS[model], key=key)


@design_page()
def remove(draft: DraftPage, key: str) -> HttpResponse:
    name = analysis_in(draft.document, key)["name"]

    def change(document: Document) -> None:
        document["analyses"].remove(analysis_in(document, key))

    if draft.request.method == "POST":
        draft.edit(f"Removed planned analysis {name}", change)
        messages.success(draft.request, f"Removed “{name}” from the draft.")
        return draft.go(_MENU)
    text = "It leaves the plan. An analysis that the study already has is not touched."
    return draft.ask(_MENU, f"Remove “{name}”?", text, "Remove the analysis", draft.address(_MENU))
