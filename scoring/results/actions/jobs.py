"""The slow queue's work: slow models, bootstraps, checks and precision."""

import time
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from scoring.methods.diagnostics.precision import precision_by_sample_size
from scoring.methods.fitting import fit
from scoring.results.actions.storing import (
    back_off,
    lock_results,
    store_result,
    tell_pages,
    work_out,
)
from scoring.results.contents.checks import run_checks
from scoring.results.contents.fits import fit_fields
from scoring.results.contents.stored import ResultFields
from scoring.results.locks import Lock, claimed, unclaimed
from scoring.results.models import Analysis, Job, Kind
from scoring.results.queries.data import arrivals, consistent_view, groupings, study_data
from scoring.results.queries.due import due_jobs, erasures, has_settings
from scoring.results.work import LIVE_FIT_LIMIT, input_digest, settings_for
from scoring.workers.assignments import RESAMPLING, SLOW_FITS, assign
from scoring.workers.attempts import (
    INTERRUPTED,
    MOST_ATTEMPTS,
    TIME_LIMIT,
    Cause,
    Unwanted,
    ran_too_long,
    watched,
)
from scoring.workers.dispatcher import hand_out

REPORT_EVERY = 0.5
SHORTEST_REST = 5
TOO_LONG = (
    f"{ran_too_long()} Choose a simpler model or fewer bootstrap replicates, or export the "
    "valuations and use `chanceboard fit`, which has no limit."
)


def run_due_jobs() -> None:
    """Each due job once. Within a study, the most urgent goes first."""
    hand_out(
        assign(SLOW_FITS if kind == Kind.FIT else RESAMPLING, study_id, run_job, job_id=job_id)
        for job_id, kind, study_id in due_jobs().values_list("pk", "kind", "analysis__study")
    )


def note_interrupted_jobs() -> None:
    """So that no page shows the progress of a process that has died."""
    abandoned = Job.objects.filter(unclaimed(Lock.JOB), percent__isnull=False)
    for job_id, study_id, live in abandoned.values_list("pk", "analysis__study", "live"):
        if abandoned.filter(pk=job_id).update(percent=None):
            tell_pages(study_id, live=live)


@dataclass(frozen=True)
class _FitAttempt:
    job: Job
    erasures: int

    @property
    def row(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, stopped="")

    def is_wanted(self) -> bool:
        job = self.job
        return (
            self.row.exists()
            and has_settings(job.analysis_id, job.kind, settings_for(job.analysis, job.kind))
            and erasures(job.analysis.study_id, live=job.live) == self.erasures
        )

    def record_stop(self, cause: Cause) -> None:
        # A job that has just been stored, or whose analysis has just been edited, has no attempts.
        unfinished = self.row.filter(attempts__gt=0)
        if cause == Cause.TOO_LONG:
            self.update(unfinished, percent=None, stopped=TOO_LONG)
        elif cause == Cause.UNWANTED:
            self.update(self.row, percent=None, attempts=0, not_before=Now())

    def update(self, rows: QuerySet[Job], **fields: object) -> None:
        rows.update(**fields)
        tell_pages(self.job.analysis.study_id, live=self.job.live)


def run_job(*, job_id: int) -> None:
    with claimed(Lock.JOB, job_id) as mine:
        job = due_jobs().select_related("analysis__study").filter(pk=job_id).first()
        if not mine or job is None:
            return
        attempt = _FitAttempt(job, erasures(job.analysis.study_id, live=job.live))
        if job.attempts >= MOST_ATTEMPTS:
            attempt.update(attempt.row, percent=None, stopped=INTERRUPTED)
            return
        retry_at = Now() + back_off(job.attempts)
        attempt.update(attempt.row, percent=0, attempts=job.attempts + 1, not_before=retry_at)
        with watched(attempt, TIME_LIMIT):
            try:
                _run(attempt)
            except Unwanted:
                attempt.record_stop(Cause.UNWANTED)


def _run(attempt: _FitAttempt) -> None:
    job = attempt.job
    analysis, study, live = job.analysis, job.analysis.study, job.live
    began, progress = time.monotonic(), _Progress(attempt)
    with consistent_view() as at:
        study.refresh_from_db()
        data = study_data(study, live=live)
        groups = groupings(study, live=live) if job.kind == Kind.CHECKS else {}
        order = arrivals(study, live=live) if job.kind == Kind.PRECISION else []

    def work() -> ResultFields:
        fitted = fit(data.dataset, **settings_for(analysis, job.kind), progress=progress)
        if job.kind == Kind.CHECKS:
            return {"content": run_checks(fitted, groups, progress)}
        if job.kind == Kind.PRECISION:
            seed = int(fitted.options["seed"])
            return {
                "content": precision_by_sample_size(fitted, order, seed=seed, progress=progress)
            }
        return fit_fields(fitted, data)

    result = work_out(analysis, job.kind, live=live, data=data, at=at, work=work)
    # While answers keep coming, resting leaves most of the processor to the interviews.
    took = time.monotonic() - began
    rest = took if job.kind == Kind.FIT else max(4 * took, SHORTEST_REST)
    with transaction.atomic():
        lock_results(study.pk, live=live)
        if not attempt.is_wanted():
            raise Unwanted
        store_result(result)
        if job.kind == Kind.FIT and took < LIVE_FIT_LIMIT.total_seconds() / 5:
            # Whatever made it too much for the live worker has passed.
            Analysis.objects.filter(pk=analysis.pk, slow=True).update(slow=False)
        attempt.update(
            attempt.row,
            done=input_digest(result.digest, result.settings),
            percent=None,
            attempts=0,
            not_before=Now() + timedelta(seconds=rest),
        )


class _Progress:
    def __init__(self, attempt: _FitAttempt) -> None:
        self._attempt, self._reported = attempt, time.monotonic()

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() - self._reported < REPORT_EVERY:
            return
        if not self._attempt.is_wanted():
            raise Unwanted
        self._attempt.update(self._attempt.row, percent=100 * done // total)
        self._reported = time.monotonic()


def hurry(*, analysis: Analysis, live: bool) -> None:
    """End the rest of an analysis's fit and intervals, for someone who is waiting on them."""
    resting = analysis.jobs.filter(live=live, attempts=0, kind__lte=Kind.INTERVALS)
    resting.update(not_before=Now())
