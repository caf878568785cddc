"""The newest results, and how far behind the data they are."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple, cast

from django.db.models import F, OuterRef, Q, Subquery
from django.db.models.functions import Now

from elicitation.studies.models import Change, Study
from scoring.methods.registry import MODELS
from scoring.results.contents.stored import StoredChecks, StoredFit, has_value_set
from scoring.results.models import FORMAT, Analysis, Job, RefitState, Result, Snapshot
from scoring.results.work import settings_for

LATE = timedelta(seconds=10)
_BULKY = frozenset(("summary", "left_out", "value_set", "replicates"))


class Freshness(NamedTuple):
    version: int | None
    late_since: datetime | None
    """When the oldest change came, if it has waited longer than a working worker would leave it."""
    study_is_live: bool
    stopped: str | None
    """Why the study is no longer being refitted."""


def freshness(study_id: int, *, live: bool) -> Freshness | None:
    """One query. If it gives the same as before, so would every other query of a results page."""
    state = RefitState.objects.filter(study=OuterRef("pk"), live=live)
    late = Change.objects.filter(study=OuterRef("pk"), live=live, created_at__lt=Now() - LATE)
    found = Study.objects.filter(pk=study_id).values_list(
        Subquery(state.values("version")),
        Subquery(late.order_by("pk").values("created_at")[:1]),
        "live",
        Subquery(state.values("stopped")),
    )
    return next(map(Freshness._make, found), None)


def describe_stopped_refits(why: str) -> str:
    """For a reader who is not looking at the button."""
    return f"The study's refit has stopped. {why} Its results page has a button to try again."


def describe_stopped_job(why: str) -> str:
    return f"The work on it has stopped. {why} The analysis's pages have a button to try again."


def newest_snapshot(study: Study, *, live: bool, answers: bool = True) -> Snapshot | None:
    snapshots = study.snapshots.filter(live=live, format__lte=FORMAT).order_by("pk")
    return (snapshots if answers else snapshots.defer("answers")).last()


@dataclass
class JobStatus:
    """Where one kind of work stands for one analysis."""

    analysis: Analysis
    kind: int
    good: Result | None = None
    latest: Result | None = None
    job: Job | None = None
    """Present while the slow queue has more to do."""

    @property
    def fit(self) -> StoredFit | None:
        return self.good.fit if self.good else None

    @property
    def checks(self) -> StoredChecks | None:
        return cast(StoredChecks, self.good.content) if self.good else None

    @property
    def lacks_value_set(self) -> bool:
        """There is a fit, and it has none."""
        return self.fit is not None and not has_value_set(self.fit)

    @property
    def stopped(self) -> str:
        """Why work that is due will not be done."""
        return self.job.stopped if self.job else ""

    @property
    def error(self) -> str:
        """Why the present settings give no result."""
        if self.stopped:
            return describe_stopped_job(self.stopped)
        if not self.latest or self.resetting:
            return ""
        if (name := self.latest.settings["model"]) not in MODELS and not self.latest.error:
            return f"The model {name} is no longer installed."
        return self.latest.error

    @property
    def resetting(self) -> bool:
        """The settings have changed since the newest result."""
        wanted = settings_for(self.analysis, self.kind)
        return self.latest is not None and self.latest.settings != wanted

    @property
    def is_old(self) -> bool:
        is_behind = self.good is not self.latest or self.resetting or bool(self.stopped)
        return self.good is not None and is_behind


def job_statuses(
    analyses: Sequence[Analysis], kinds: Collection[int], *, live: bool, load: Collection[str] = ()
) -> dict[tuple[int, int], JobStatus]:
    """By analysis id and kind, in two queries. `load` names the bulky fields that are needed."""
    found = {(a.pk, kind): JobStatus(a, kind) for a in analyses for kind in kinds}
    chosen = Q(analysis__in=analyses, kind__in=kinds, live=live)
    results = (
        Result.objects.filter(chosen, format__lte=FORMAT)
        .defer(*_BULKY.difference(load))
        .annotate(worked=Q(error=""))
        .order_by("analysis_id", "kind", "worked", "-pk")
        .distinct("analysis_id", "kind", "worked")
    )
    for result in sorted(results, key=lambda result: result.pk):
        status = found[result.analysis_id, result.kind]
        status.latest = result
        # Only its model can describe a result, and one from outside may no longer be registered.
        if not result.error and result.settings["model"] in MODELS:
            status.good = result
    for job in Job.objects.filter(chosen).exclude(done=F("wanted")):
        found[job.analysis_id, job.kind].job = job
    return found
