"""The questions of a section."""

from django.contrib import messages
from django.http import HttpResponse

from designer.drafting.documents import Document, move, question_in, section_in
from designer.forms.questions import QuestionForm
from designer.forms.sections import section_name
from designer.views.desk import WRITE, Desk, design_page
from designer.views.sections import places_to_move


@design_page()
def edit(desk: Desk, section: str, name: str | None = None) -> HttpResponse:
    form = QuestionForm(desk.request, desk.document, desk.working.history, section, name)
    if desk.saves(form):
        onward = "design-add-question" if desk.request.POST.get("then") else "design-section"
        page = ("design-question", section, form.saved_as)
        return desk.stay_or_go(page, desk.go(onward, section))
    within = section_name(section_in(desk.document, section))
    return desk.show("question", "design", form=form, within=within, name=name)


@design_page(WRITE)
def reorder(desk: Desk, section: str, name: str) -> HttpResponse:
    places, focus = places_to_move(desk)

    def change(document: Document) -> None:
        question = question_in(document, section, name)
        move(section_in(document, section)["questions"], question, places)

    desk.edit(f"Moved question {name}", change)
    return desk.go("design-section", section, ending=focus + name)


@design_page()
def remove(desk: Desk, section: str, name: str) -> HttpResponse:
    def change(document: Document) -> None:
        question = question_in(document, section, name)
        section_in(document, section)["questions"].remove(question)

    if desk.request.method == "POST":
        desk.edit(f"Removed question {name}", change)
        messages.success(desk.request, f"Removed the question {name} from the draft.")
        return desk.go("design-section", section)
    text = f"“{question_in(desk.document, section, name)['text']}” Published versions keep it."
    back = desk.address("design-question", section, name)
    return desk.ask("design", f"Remove the question {name}?", text, "Remove the question", back)
