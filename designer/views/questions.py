"""The questions of a section."""

from django.contrib import messages
from django.http import HttpResponse

from designer.drafting.documents import Document, move, question_in, section_in
from designer.forms.questions import QuestionForm
from designer.forms.sections import section_name
from designer.views.draft_page import WRITE, DraftPage, design_page
from designer.views.sections import places_to_move


@design_page()
def edit(draft: DraftPage, section: str, name: str | None = None) -> HttpResponse:
    form = QuestionForm(draft.request, draft.document, draft.working.history, section, name)
    if draft.saves(form):
        onward = "design-add-question" if draft.request.POST.get("then") else "design-section"
        page = ("design-question", section, form.saved_as)
        return draft.stay_or_go(page, draft.go(onward, section))
    within = section_name(section_in(draft.document, section))
    return draft.show("question", "design", form=form, within=within, name=name)


@design_page(WRITE)
def reorder(draft: DraftPage, section: str, name: str) -> HttpResponse:
    places, focus = places_to_move(draft)

    def change(document: Document) -> None:
        question = question_in(document, section, name)
        move(section_in(document, section)["questions"], question, places)

    draft.edit(f"Moved question {name}", change)
    return draft.go("design-section", section, ending=focus + name)


@design_page()
def remove(draft: DraftPage, section: str, name: str) -> HttpResponse:
    def change(document: Document) -> None:
        question = question_in(document, section, name)
        section_in(document, section)["questions"].remove(question)

    if draft.request.method == "POST":
        draft.edit(f"Removed question {name}", change)
        messages.success(draft.request, f"Removed the question {name} from the draft.")
        return draft.go("design-section", section)
    text = f"“{question_in(draft.document, section, name)['text']}” Published versions keep it."
    back = draft.address("design-question", section, name)
    return draft.ask("design", f"Remove the question {name}?", text, "Remove the question", back)
