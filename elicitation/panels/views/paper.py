"""Printing for people without a device, and typing in what they wrote."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from elicitation.errors import InputError
from elicitation.interviews.queries.languages import worded_languages
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.panels.actions.joining import take_seat
from elicitation.panels.actions.paper import enter_answers, enter_screening
from elicitation.panels.forms import ScreeningForm, SheetForm
from elicitation.panels.models import Panel
from elicitation.panels.queries.agendas import Agenda, agenda_of
from elicitation.panels.queries.calls import cards_left_out
from elicitation.panels.queries.language import spoken_in
from elicitation.panels.queries.printing import printed, steps_of_sitting
from elicitation.panels.views.console import panel_of
from elicitation.procedures.asking import QuestionStep
from elicitation.procedures.pages import PageStep
from elicitation.protocols.plan import Plan
from elicitation.protocols.replay import Replay
from elicitation.studies.keys import new_secret
from elicitation.studies.queries import FACILITATES, Access, published
from elicitation.studies.views.guards import form_methods, study_page

_SITTINGS = {1: "first sitting", 2: "retest"}


def _context(access: Access, panel: Panel) -> dict[str, object]:
    return {"access": access, "live": panel.live, "panel": panel}


def _sitting_of(request: HttpRequest, plan: Plan) -> int:
    """The one that is named, or else the latest."""
    if plan.recalled_at is None or request.GET.get("sitting") == "1":
        return 1
    # A sheet that was opened before the recall names none, but its fields are numbered by step.
    first = {str(number) for number in steps_of_sitting(plan, 1)}
    return 1 if any(name.rpartition("-")[2] in first for name in request.POST) else 2


@study_page(FACILITATES)
@require_safe
def printout(
    request: HttpRequest, access: Access, panel: int, seat: int | None = None
) -> HttpResponse:
    """A seat's own booklet, or else the entry form and the cards that everyone shares."""
    found = panel_of(access, panel)
    own = None if seat is None else get_object_or_404(found.seats, number=seat).interview
    offered, language = worded_languages(found.version_id), request.GET.get("language", "")
    if own or language not in offered:
        language = own.language if own else found.language
    protocol, wording, direction = spoken_in(found, language)
    shared = Agenda.of(protocol).plan
    if own is None:
        sitting = 2 if found.recalled else 1
        steps = steps_of_sitting(shared, sitting)
        cards = [card for card in printed(found, shared, steps, language) if card.discussed]
        steps = range(shared.entry)
    else:
        plan = Plan.model_validate(own.plan)
        sitting = _sitting_of(request, plan)
        steps = steps_of_sitting(plan, sitting)
        cards = list(printed(found, plan, steps, language))
    pages = [shared.steps[number] for number in steps if number < len(shared.steps)]
    context = _context(access, found) | {
        "seat": seat,
        "sitting": sitting,
        "language": language,
        "other_languages": [x for x in offered.values() if x.code != language and not own],
        "direction": direction,
        "words": {k.rpartition(".")[2]: v for k, v in wording.items() if "panel.paper." in k},
        "pages": [x for x in pages if isinstance(x, PageStep) and x.text],
        "questions": [x.question for x in pages if isinstance(x, QuestionStep)],
        "cards": cards,
    }
    return render(request, "panels/print.html", context)


@study_page(FACILITATES)
@form_methods
def new_seat(request: HttpRequest, access: Access, panel: int) -> HttpResponse:
    found = panel_of(access, panel)
    replay = Replay(agenda_of(found).plan, published(found.version_id).tables)
    languages = {code: each.name for code, each in worded_languages(found.version_id).items()}
    form = ScreeningForm(request.POST if request.method == "POST" else None, replay, languages)
    form.initial["language"] = found.language
    # Sending the form twice brings the same ticket, and so the same seat.
    ticket = request.POST.get("ticket") or new_secret()
    if form.is_valid():
        language = form.cleaned_data.get("language") or found.language
        try:
            with transaction.atomic():
                seat = take_seat(panel=found, ticket=ticket, language=language, on_paper=True)
                if seat.is_in_play:
                    enter_screening(seat=seat, answers=form.answers, by=access.user)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            if seat.is_in_play:
                address = reverse("panel-sheet", args=[access.study.slug, panel, seat.number])
                return redirect(f"{address}?sitting=1")
            why = seat.interview.get_admission_display().lower()
            messages.warning(request, f"The study has no place for this person: {why}.")
            return redirect(found)
    context = _context(access, found) | {"form": form, "ticket": ticket}
    return render(request, "panels/new_seat.html", context)


@study_page(FACILITATES)
@form_methods
def sheet(request: HttpRequest, access: Access, panel: int, seat: int) -> HttpResponse:
    found = panel_of(access, panel)
    own = get_object_or_404(found.seats, number=seat)
    replay = replay_of(own.interview, log_of(own.interview))
    sitting = _sitting_of(request, replay.plan)
    form = SheetForm(request.POST if request.method == "POST" else None, own, replay, sitting)
    if form.is_valid():
        try:
            enter_answers(
                seat=own,
                searches=form.searches,
                answers=form.answers,
                finish="finish" in request.POST,
                by=access.user,
                sitting=sitting,
                asked=form.room_asked,
                proposed=form.cleaned_data.get("room_asked", False),
            )
        except InputError as error:
            form.add_error(None, str(error))
        else:
            if form.overtaken:
                messages.warning(
                    request,
                    f"{own} answered these on their device while the form was open. The device's "
                    f"answers count, and those on paper were not entered: "
                    f"{'; '.join(form.overtaken)}. Any others are saved.",
                )
            else:
                where = f" to the {_SITTINGS[sitting]}" if found.recalled else ""
                messages.success(request, f"{own}: saved{where}.")
            if left_out := [card.code for card in cards_left_out(own.panel, sitting)]:
                messages.warning(
                    request,
                    f"The room is not recorded as asked to keep or revise {', '.join(left_out)}, "
                    "so an empty second box there is left out of the t-test. If it was asked, "
                    "mark that under “Keep or revise”.",
                )
            return redirect(found)
    context = _context(access, found) | {
        "seat": own,
        "form": form,
        "sitting": sitting,
        "sitting_name": _SITTINGS[sitting],
        "finished": replay.work[steps_of_sitting(replay.plan, sitting)[-1]].done,
    }
    return render(request, "panels/sheet.html", context)
