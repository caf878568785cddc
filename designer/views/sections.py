"""The interview's sections: their order, and each one's settings and states."""

from django.contrib import messages
from django.http import HttpResponse

from designer.drafting.documents import Document, Missing, linked_to, move, section_in
from designer.drafting.kinds import KINDS
from designer.drafting.outline import describe_question, describe_section
from designer.forms.sections import NewSectionForm, SectionForm, section_name
from designer.forms.states import GenerateForm, StatesUploadForm
from designer.views.desk import READ, WRITE, Desk, design_page

_OF_A_SECTION = ("design-section", "design-question")


def places_to_move(desk: Desk) -> tuple[int, str]:
    """With the fragment that puts the focus back on the button that was pressed."""
    return (-1, "#up-") if desk.request.POST.get("way") == "up" else (1, "#down-")


@design_page(READ)
def outline(desk: Desk) -> HttpResponse:
    verdict = desk.working.verdict
    faulty = {fault.page[1] for fault in verdict.faults if fault.page[0] in _OF_A_SECTION}
    sound = {section.id for section in verdict.sound.sections} if verdict.sound else set()
    rows = [
        {
            "section": section,
            "kind": KINDS[section["kind"]],
            "summary": describe_section(section),
            "faulty": section["id"] in faulty,
            "sound": section["id"] in sound,
        }
        for section in desk.document["sections"]
    ]
    return desk.show("outline", "design", rows=rows)


@design_page()
def add(desk: Desk) -> HttpResponse:
    form = NewSectionForm(desk.request, desk.document)
    if desk.saves(form, said=""):
        return desk.go("design-section", form.added, ending="?new")
    kinds = [{"name": name} | kind._asdict() for name, kind in KINDS.items()]
    return desk.show("add_section", "design", form=form, kinds=kinds)


@design_page()
def edit(desk: Desk, section: str) -> HttpResponse:
    system = desk.working.verdict.system
    form = SectionForm(desk.request, desk.document, section, system)
    then = desk.request.POST.get("then")
    if desk.saves(form, said="" if then else "Saved to the draft."):
        saved = form.cleaned_data["id"]
        if then == "preview":
            return desk.go("design-preview", ending=f"?section={saved}")
        if then in ("design-states", "design-add-question"):
            return desk.go(then, saved)
        return desk.stay_or_go(("design-section", saved), desk.go("design"))
    questions = [(each, describe_question(each)) for each in form.section.get("questions", ())]
    context = {"section": form.section, "kind": KINDS[form.section["kind"]], "questions": questions}
    if system:
        context |= {"best": system.code(system.full_health), "worst": system.code(system.pits)}
    return desk.show("section", "design", form=form, **context)


@design_page()
def states(desk: Desk, section: str) -> HttpResponse:
    found, system = section_in(desk.document, section), desk.working.verdict.system
    if "states" not in found:
        raise Missing("section with states")
    forms = [
        form(desk.request, desk.document, section, system)
        for form in (GenerateForm, StatesUploadForm)
        if system
    ]
    if any(desk.saves(form, "The states are in the draft.") for form in forms):
        return desk.go("design-section", section)
    return desk.show("states", "design", forms=forms, section=found, name=section_name(found))


@design_page(WRITE)
def reorder(desk: Desk, section: str) -> HttpResponse:
    places, focus = places_to_move(desk)
    desk.edit(
        f"Moved section {section}",
        lambda document: move(document["sections"], section_in(document, section), places),
    )
    return desk.go("design", ending=focus + section)


@design_page()
def remove(desk: Desk, section: str) -> HttpResponse:
    name = section_name(section_in(desk.document, section))

    def change(document: Document) -> None:
        document["sections"].remove(section_in(document, section))

    if desk.request.method == "POST":
        desk.edit(f"Removed section {section}", change)
        messages.success(desk.request, f"Removed {name} from the draft.")
        return desk.go("design")
    text = "It leaves the draft with all that it holds. Published versions keep it."
    if users := [each["id"] for each in desk.document["sections"] if section in linked_to(each)]:
        text += f" These build on it, and will need changing: {', '.join(users)}."
    back = desk.address("design-section", section)
    return desk.ask("design", f"Remove {name}?", text, "Remove the section", back)
