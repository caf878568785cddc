"""Counting what a seat's device answered while the seat went on elsewhere."""

from collections.abc import Collection, Sequence
from functools import partial
from uuid import UUID

from django.db.models import F

from elicitation.interviews.merged_ids import merged_id
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import kept_aside
from elicitation.panels.models import Seat, UncountedAnswer
from elicitation.panels.queries.former_devices import FormerDevice
from elicitation.procedures.events import Event
from elicitation.protocols.answers import AnswerKey, TappedReplay
from elicitation.protocols.branches import Branch, branches_in
from elicitation.protocols.merging import Merge, merge
from elicitation.protocols.replay import Replay


def merge_branches(
    *,
    interview: Interview,
    log: Sequence[Event],
    replay: Replay,
    newest: Collection[UUID],
    former: FormerDevice | None,
) -> list[Event]:
    """The events to add to the log, which the caller has locked. Only a seat has any."""
    seat = Seat.objects.filter(interview=interview).first()
    if seat is None:
        return []
    added: list[Event] = []
    for branch in branches_in(log, kept_aside(interview)):
        if not any(event.id in newest for event in branch.own):
            continue
        merged = merge(
            replay.plan,
            replay.tables,
            [*log, *added],
            branch,
            newest=newest,
            opened_before_move=former.steps_opened if former else None,
            new_id=partial(merged_id, interview.pk),
        )
        added += merged.events
        _note_uncounted(seat, interview, branch, merged)
    if added:
        Seat.objects.filter(pk=seat.pk).update(edition=F("edition") + 1)
    return added


def _note_uncounted(seat: Seat, interview: Interview, branch: Branch, merged: Merge) -> None:
    noted = seat.uncounted.filter(event__event_id__in=[event.id for event in branch.own])
    for (step, final), uncounted in merged.changed.items():
        noted.filter(step=step, final=final).delete()
        if uncounted:
            event = interview.branch_events.filter(event_id=uncounted.event_id).first()
            # An answer can also come back from the shared part of the log, by an undo.
            event = event or interview.branch_events.get(event_id=branch.own[-1].id)
            seat.uncounted.create(event=event, step=step, final=final, reason=uncounted.reason)


def merge_after_clearing(*, seat: Seat, log: Sequence[Event], replay: Replay) -> list[Event]:
    """The events by which a device's answers count, now that the entries in their way are gone."""
    conflicts = seat.uncounted.filter(reason=UncountedAnswer.Reason.CONFLICT)
    noted = conflicts.values_list("event__event_id", "step", "final")
    added: list[Event] = []
    for branch in branches_in(log, kept_aside(seat.interview)) if noted else ():
        own = {event.id for event in branch.own}
        merged = merge(
            replay.plan,
            replay.tables,
            [*log, *added],
            branch,
            newest=own,
            opened_before_move=None,
            new_id=partial(merged_id, seat.interview_id),
            only={AnswerKey(step, final) for event, step, final in noted if event in own},
        )
        added += merged.events
    return added


def drop_settled_notices(*, seat: Seat, log: Sequence[Event], replay: Replay) -> None:
    """A paper entry that is corrected to agree with a device's answer conflicts with it no more."""
    noted = list(seat.uncounted.select_related("event"))
    if not noted:
        return
    counted = TappedReplay(replay.plan, replay.tables, log).answers()
    for branch in branches_in(log, kept_aside(seat.interview)):
        theirs = TappedReplay(replay.plan, replay.tables, branch.shared)
        theirs.apply_while_legal(branch.own)
        offered, ids = theirs.answers(), {event.id for event in branch.own}
        for each in noted:
            key = AnswerKey(each.step, each.final)
            if each.event.event_id in ids and offered[key].result == counted[key].result:
                seat.uncounted.filter(pk=each.pk).delete()
