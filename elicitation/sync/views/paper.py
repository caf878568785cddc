"""Typing in what people without a device wrote."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from elicitation.errors import InputError
from elicitation.interviews.queries.languages import worded_languages
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.panels.actions.joining import take_seat
from elicitation.panels.forms import ScreeningForm, SheetForm
from elicitation.panels.queries.agendas import agenda_of
from elicitation.panels.queries.calls import cards_left_out
from elicitation.panels.queries.printing import steps_of_sitting
from elicitation.panels.views.console import panel_of
from elicitation.panels.views.paper import panel_context, sitting_of
from elicitation.protocols.replay import Replay
from elicitation.studies.keys import new_secret
from elicitation.studies.queries import FACILITATES, Access, published
from elicitation.studies.views.guards import form_methods, study_page
from elicitation.sync.actions.paper import enter_answers, enter_screening

_SITTINGS = {1: "first sitting", 2: "retest"}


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
    context = panel_context(access, found) | {"form": form, "ticket": ticket}
    return render(request, "panels/new_seat.html", context)


@study_page(FACILITATES)
@form_methods
def sheet(request: HttpRequest, access: Access, panel: int, seat: int) -> HttpResponse:
    found = panel_of(access, panel)
    own = get_object_or_404(found.seats, number=seat)
    replay = replay_of(own.interview, log_of(own.interview))
    sitting = sitting_of(request, replay.plan)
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
    context = panel_context(access, found) | {
        "seat": own,
        "form": form,
        "sitting": sitting,
        "sitting_name": _SITTINGS[sitting],
        "finished": replay.work[steps_of_sitting(replay.plan, sitting)[-1]].done,
    }
    return render(request, "panels/sheet.html", context)
