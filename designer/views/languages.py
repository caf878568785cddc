"""A protocol's languages, and translating them."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect

from designer.drafting.documents import Document
from designer.drafting.languages import (
    COLUMNS,
    NAMES,
    Part,
    language_in,
    lines_of,
    table_rows,
)
from designer.forms.languages import (
    LanguageForm,
    LinesForm,
    LinesUploadForm,
    NewLanguageForm,
)
from designer.views.draft_page import READ, DraftPage, design_page
from designer.views.tables import table_download
from elicitation.protocols.texts import bundled_languages, bundled_wording

_MENU = "design-languages"
_LINES_A_PAGE = 50


def progress_of(document: Document, code: str) -> Document:
    needed = [line for line in lines_of(document, code) if not line.optional]
    found: Document = {**language_in(document, code), "code": code}
    found["own"] = code == document["language"]
    for part in ("text", "wording"):
        left = [line.untranslated for line in needed if line.part == part]
        found[part] = {"total": len(left), "done": len(left) - sum(left), "left": sum(left)}
    found["left"] = found["text"]["left"] + found["wording"]["left"]
    found["model_translated"] = code.partition("-")[0] != "en" and bool(bundled_wording(code))
    return found


def languages_of(document: Document) -> list[Document]:
    codes = dict.fromkeys([document["language"], *sorted(document["translations"])])
    return [progress_of(document, code) for code in codes]


@design_page()
def listing(draft: DraftPage) -> HttpResponse:
    form = NewLanguageForm(draft.request, draft.document)
    if draft.saves(form, "The language is in the draft."):
        return draft.go("design-language", form.cleaned_data["code"])
    languages = languages_of(draft.document)
    present = [each["code"] for each in languages]
    offered = {code: NAMES.get(code, code) for code in bundled_languages() if code not in present}
    return draft.show("languages", _MENU, form=form, languages=languages, offered=offered)


@design_page()
def language(draft: DraftPage, code: str) -> HttpResponse:
    form = LanguageForm(draft.request, draft.document, code, prefix="language")
    upload = LinesUploadForm(draft.request, draft.document, code, prefix="upload")
    if draft.saves(form) or draft.saves(upload, "The table's translations are in the draft."):
        return draft.go("design-language", code)
    progress = progress_of(draft.document, code)
    return draft.show("language", _MENU, form=form, upload=upload, language=progress)


@design_page()
def translate(draft: DraftPage, code: str, part: Part) -> HttpResponse:
    request, only_left = draft.request, "left" in draft.request.GET
    lines = [line for line in lines_of(draft.document, code) if line.part == part]
    listed = [line for line in lines if line.untranslated or not only_left]
    page = Paginator(listed, _LINES_A_PAGE).get_page(request.GET.get("page"))
    # What was sent may no longer be on that page, if someone has translated part of it.
    sent = [line for line in lines if f"line-{line.key}" in request.POST]
    form = LinesForm(
        request, draft.document, code, sent if request.method == "POST" else list(page)
    )
    if draft.saves(form):
        query = request.GET.copy()
        if request.POST.get("then"):
            query["page"] = str(page.number + 1)
        return redirect(f"{request.path}?{query.urlencode()}")
    progress = progress_of(draft.document, code)
    context = {"language": progress, "counts": progress[part], "only_left": only_left}
    return draft.show("translate", _MENU, form=form, page=page, part=part, **context)


@design_page(READ)
def table(draft: DraftPage, code: str) -> HttpResponse:
    return table_download(draft, code, COLUMNS, table_rows(lines_of(draft.document, code)))


@design_page()
def remove(draft: DraftPage, code: str) -> HttpResponse:
    name = language_in(draft.document, code)["name"]
    if draft.request.method == "POST":
        draft.edit(f"Removed the language {code}", lambda d: d["translations"].pop(code, None))
        messages.success(draft.request, f"Removed {name} from the draft.")
        return draft.go(_MENU)
    text = "All its translations leave the draft. Download its table first to keep them."
    back = draft.address("design-language", code)
    return draft.ask(_MENU, f"Remove {name}?", text, "Remove the language", back)
