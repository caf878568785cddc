"""The protocol's basics, and its descriptive system."""

from django.http import HttpResponse

from designer.forms.base import BasicsForm
from designer.forms.system import BundledSystemForm, SystemForm, SystemUploadForm
from designer.views.desk import READ, Desk, design_page
from designer.views.tables import table_download
from elicitation.systems.system import MAX_ATTRIBUTES
from elicitation.tables.columns import Column

_COLUMNS = (Column("attribute"), Column("level", kind="integer"), Column("description"))


@design_page()
def basics(desk: Desk) -> HttpResponse:
    form = BasicsForm(desk.request, desk.document)
    if desk.saves(form):
        return desk.go("design-basics")
    return desk.show("basics", "design-basics", form=form)


@design_page()
def edit(desk: Desk) -> HttpResponse:
    form = SystemForm(desk.request, desk.document)
    if desk.saves(form):
        more = f"?more#id_{form.count}-name" if desk.request.POST.get("then") else ""
        return desk.go("design-system", ending=more)
    return desk.show("system", "design-system", form=form, full=form.count == MAX_ATTRIBUTES)


@design_page()
def replace(desk: Desk) -> HttpResponse:
    upload = SystemUploadForm(desk.request, desk.document, prefix="upload")
    bundled = BundledSystemForm(desk.request, desk.document, prefix="bundled")
    if desk.saves(upload) or desk.saves(bundled):
        return desk.go("design-system")
    return desk.show("replace_system", "design-system", upload=upload, bundled=bundled)


@design_page(READ)
def table(desk: Desk) -> HttpResponse:
    rows = [
        (attribute["name"], level, text)
        for attribute in desk.document["system"]["attributes"]
        for level, text in enumerate(attribute["levels"], 1)
    ]
    return table_download(desk, "system", _COLUMNS, rows)
