"""Complete interviews and their quality figures, by interviewer and over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import groupby
from typing import NamedTuple
from uuid import UUID

from django.utils import timezone

from elicitation.fieldwork.measures import FLAGS, Measures
from elicitation.fieldwork.models import Measurement
from elicitation.fieldwork.summary import BATCH, FLAGGED_IN_A_BATCH, Summary
from elicitation.interviews.models import Interview
from elicitation.studies.models import Study

ALONE, UNNAMED = "self-completed", "unnamed"
_NAMES = {ALONE: "Self-completed", UNNAMED: "Guided, with no interviewer named"}


class Measured(NamedTuple):
    id: UUID
    code: str
    started_at: datetime
    set_aside_reason: str
    simulated: bool
    measures: Measures

    @property
    def flags(self) -> list[str]:
        return [FLAGS[flag] for flag in self.measures.flags or ()]

    @property
    def summary(self) -> Summary:
        return Summary([self.measures])


@dataclass(frozen=True)
class Group:
    """Those set aside stay in, so that setting aside hides nothing about who did the work."""

    key: str
    name: str
    interviews: Sequence[Measured]
    retrainable: bool = False

    @cached_property
    def summary(self) -> Summary:
        return Summary([each.measures for each in self.interviews])

    @property
    def set_aside(self) -> int:
        return sum(bool(each.set_aside_reason) for each in self.interviews)

    @cached_property
    def batches(self) -> list["Group"]:
        runs = (self.interviews[i : i + BATCH] for i in range(0, len(self.interviews), BATCH))
        return [Group(str(n), f"Batch {n}", run, self.retrainable) for n, run in enumerate(runs, 1)]

    @property
    def failed_batches(self) -> int:
        """An unfinished batch fails as soon as enough of it is flagged."""
        flagged = (batch.summary.flagged_count for batch in self.batches if self.retrainable)
        return sum(count >= FLAGGED_IN_A_BATCH for count in flagged)


def by_interviewer(study: Study, *, live: bool) -> list[Group]:
    """Each group's interviews are in the order in which they began."""
    names = ("id", "code", "started_at", "set_aside_reason", "simulated")
    rows = (
        Measurement.objects.filter(interview__study=study, interview__live=live)
        .order_by("interview__started_at", "interview__code")
        .values_list(
            *(f"interview__{x}" for x in ("mode", "interviewer", "interviewer__username", *names)),
            "figures",
        )
    )
    found: dict[tuple[bool, str, str], list[Measured]] = {}
    for mode, user_id, username, *facts, figures in rows:
        key = ALONE if mode == Interview.Mode.SELF else str(user_id or UNNAMED)
        who = (key in _NAMES, _NAMES.get(key, username), key)
        found.setdefault(who, []).append(Measured._make((*facts, Measures(**figures))))
    return [
        Group(key, name, found[nameless, name, key], retrainable=key != ALONE)
        for nameless, name, key in sorted(found)
    ]


def everyone(groups: Sequence[Group]) -> Group:
    interviews = (each for group in groups for each in group.interviews)
    return Group("", "Everyone", sorted(interviews, key=lambda each: each.started_at))


def by_period(group: Group) -> list[Group]:
    """By day for the first three weeks of fieldwork, and by week once it has run for longer."""
    days = [timezone.localdate(each.started_at) for each in group.interviews]
    weekly = bool(days) and days[-1] - days[0] > timedelta(weeks=3)

    def start(pair: tuple[date, Measured]) -> date:
        return pair[0] - timedelta(days=pair[0].weekday() * weekly)

    return [
        Group("", f"{'Week of ' * weekly}{day.day} {day:%b %Y}", [each for _, each in run])
        for day, run in groupby(zip(days, group.interviews, strict=True), start)
    ]
