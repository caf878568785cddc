"""The count of what has been dealt. Whoever needs both locks takes an interview's first."""

from collections import Counter

from elicitation.interviews.models import Interview, Tally


def lock_tally(study_id: int, *, live: bool) -> Tally:
    """Its lock also lines up entrants, so that no quota can be overshot."""
    return Tally.objects.select_for_update().get_or_create(study_id=study_id, live=live)[0]


def settle_tally(interview: Interview) -> None:
    """Count a locked interview's states only while its answers can reach a fit."""
    is_wanted = interview.status in (Interview.Status.IN_PROGRESS, Interview.Status.COMPLETE)
    counts = is_wanted and not interview.set_aside_reason
    if counts == interview.in_tally:
        return
    interview.in_tally = counts
    interview.save(update_fields=["in_tally"])
    if dealt := Counter(interview.plan["dealt"]):
        tally = lock_tally(interview.study_id, live=interview.live)
        tally.counts = Counter(tally.counts) + dealt if counts else Counter(tally.counts) - dealt
        tally.save(update_fields=["counts"])
