"""The record of which cards a room was asked to keep or revise."""

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.errors import InputError
from elicitation.interviews.models import Interview, LoggedEvent, Valuation
from elicitation.panels.actions.marking import derive_again
from elicitation.panels.models import Panel
from elicitation.panels.queries.agendas import agenda_of
from elicitation.panels.queries.calls import cards_on_paper, discussed_cards
from elicitation.procedures.rows import ON_PAPER
from elicitation.procedures.searching import SearchStep
from elicitation.studies.actions import audit, mark_changed


def lock_room(panel: Panel) -> None:
    """Its interviews and then the panel, in the order that a sync takes its locks."""
    chosen = Interview.objects.filter(pk__in=panel.seats.values("interview")).order_by("pk")
    list(chosen.select_for_update(no_key=True).values("pk"))
    panel.refresh_from_db(from_queryset=Panel.objects.select_for_update(no_key=True))


@transaction.atomic
def set_asked(*, panel: Panel, stop: int, asked: bool, by: User | None) -> None:
    """The facilitator's own word on the card at that stop, in either sitting."""
    lock_room(panel)
    agenda = agenda_of(panel)
    marker = agenda.marker(stop) if stop < len(agenda.stops) else None
    if marker is None or (agenda.stops[stop].sitting == 2 and not panel.recalled):
        raise InputError("No card is discussed at that step.")
    others = [each for each in panel.not_asked if each != stop]
    panel.not_asked = others if asked else [*others, stop]
    panel.save(update_fields=["not_asked"])
    if _record(panel, marker, asked=asked):
        _audit(panel, marker, asked=asked, by=by)


def follow_sheets(panel: Panel, sitting: int, *, ticked: bool | None, by: User | None) -> None:
    """While the sheets are ticked, each card is asked for as long as it has an answer on paper.

    `ticked` is None to leave the tick as it is. The caller has locked the room.
    """
    on_paper = {card.stop for card in cards_on_paper(panel, sitting)}
    if ticked is not None:
        panel.asked_on_paper[str(sitting)] = ticked
        panel.save(update_fields=["asked_on_paper"])
    wanted = on_paper - set(panel.not_asked) if panel.asked_on_paper.get(str(sitting)) else set()
    ours = set(panel.calls_to_revise.filter(from_sheets=True).values_list("section", "state"))
    for card in discussed_cards(panel):
        by_console = card.asked and (card.step.section, card.step.state) not in ours
        asked = card.stop in wanted
        if card.sitting == sitting and not by_console and card.asked != asked:
            _record(panel, card.step, asked=asked, from_sheets=True)
            _audit(panel, card.step, asked=asked, by=by)


def _audit(panel: Panel, marker: SearchStep, *, asked: bool, by: User | None) -> None:
    action = f"Recorded that a room was {'asked' if asked else 'not asked'} to revise"
    detail = f"{panel}: {marker.state} in {marker.section}"
    audit(study=panel.study, by=by, action=action, detail=detail)


def follow_move(panel: Panel, to: int) -> None:
    """Coming to "Keep or revise" asks the room, unless it goes back before anyone has decided.

    The caller has locked the room, which is still at the stop that it is leaving.
    """
    agenda = agenda_of(panel)
    left, reached = agenda.marker(panel.stop), agenda.marker(to)
    was_provisional = panel.calls_to_revise.filter(provisional=True).update(provisional=False)
    if was_provisional and left and to < panel.stop and not _has_decision(panel, left):
        _record(panel, left, asked=False)
    if reached and agenda.stops[to].phase == "revise":
        _record(panel, reached, asked=True, provisional=True)


def _has_decision(panel: Panel, marker: SearchStep) -> bool:
    answered = Valuation.objects.filter(
        interview__seat__panel=panel, section=marker.section, state=marker.state
    )
    for interview, step in set(answered.values_list("interview", "step")):
        events = LoggedEvent.objects.filter(interview=interview, step=step or 0)
        for kind, is_final in events.values_list("type", "answer"):
            if kind in ("stand", "revise") or (kind == "enter" and is_final):
                return True
    return False


def _record(
    panel: Panel,
    marker: SearchStep,
    *,
    asked: bool,
    provisional: bool = False,
    from_sheets: bool = False,
) -> bool:
    """Gives whether that changed anything."""
    card = {"section": marker.section, "state": marker.state}
    calls = panel.calls_to_revise.filter(**card)
    if calls.exists() == asked:
        # Once the console has said so too, the call no longer rests on the sheets.
        calls.update(from_sheets=from_sheets)
        return False
    if asked:
        panel.calls_to_revise.create(**card, provisional=provisional, from_sheets=from_sheets)
    else:
        calls.delete()
    typed = Valuation.objects.filter(interview__seat__panel=panel, flags__contains=ON_PAPER, **card)
    for interview, step in set(typed.values_list("interview", "step")):
        derive_again(interview=Interview.objects.get(pk=interview), step=step or 0)
    mark_changed(study_id=panel.study_id, live=panel.live)
    return True
