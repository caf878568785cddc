"""The protocol's basics, and its descriptive system."""

from django.http import HttpResponse

from designer.forms.base import BasicsForm
from designer.forms.system import BundledSystemForm, SystemForm, SystemUploadForm
from designer.views.draft_page import READ, DraftPage, design_page
from designer.views.tables import table_download
from elicitation.systems.system import MAX_ATTRIBUTES
from elicitation.tables.columns import Column

_COLUMNS = (Column("attribute"), Column("level", kind="integer"), Column("description"))


@design_page()
def basics(draft: DraftPage) -> HttpResponse:
    form = BasicsForm(draft.request, draft.document)
    if draft.saves(form):
        return draft.go("design-basics")
    return draft.show("basics", "design-basics", form=form)


@design_page()
def edit(draft: DraftPage) -> HttpResponse:
    form = SystemForm(draft.request, draft.document)
    if draft.saves(form):
        more = f"?more#id_{form.count}-name" if draft.request.POST.get("then") else ""
        return draft.go("design-system", ending=more)
    return draft.show("system", "design-system", form=form, full=form.count == MAX_ATTRIBUTES)


@design_page()
def replace(draft: DraftPage) -> HttpResponse:
    upload = SystemUploadForm(draft.request, draft.document, prefix="upload")
    bundled = BundledSystemForm(draft.request, draft.document, prefix="bundled")
    if draft.saves(upload) or draft.saves(bundled):
        return draft.go("design-system")
    return draft.show("replace_system", "design-system", upload=upload, bundled=bundled)


@design_page(READ)
def table(draft: DraftPage) -> HttpResponse:
    rows = [
        (attribute["name"], level, text)
        for attribute in draft.document["system"]["attributes"]
        for level, text in enumerate(attribute["levels"], 1)
    ]
    return table_download(draft, "system", _COLUMNS, rows)
