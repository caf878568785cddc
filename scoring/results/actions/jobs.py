"""The slow queue's work: slow models, bootstraps, checks and precision."""

import logging
import time
from datetime import timedelta

from django.db import connection, transaction
from django.db.models.functions import Now

from scoring.methods.arrays import Json
from scoring.methods.diagnostics.precision import precision_by_sample_size
from scoring.methods.fitting import fit
from scoring.results.actions.storing import back_off, store_result, tell_pages, work_out
from scoring.results.contents.checks import run_checks
from scoring.results.contents.fits import fit_fields
from scoring.results.locks import Lock, claimed
from scoring.results.models import Analysis, Job, Kind
from scoring.results.queries.data import arrivals, consistent_view, groupings, study_data
from scoring.results.queries.due import due_jobs
from scoring.results.work import basis, settings_for

REPORT_EVERY = 0.5
SHORTEST_REST = 5

logger = logging.getLogger(__name__)


class _Superseded(BaseException):
    """The analysis was changed or removed. No handler of failed fits may catch this."""


def run_due_jobs(*, only: Kind | None = None) -> None:
    """Run each due job once, always taking the most urgent next."""
    jobs = due_jobs().filter(kind=only) if only else due_jobs()
    tried: list[int] = []
    while job_id := jobs.exclude(pk__in=tried).values_list("pk", flat=True).first():
        tried.append(job_id)
        try:
            run_job(job_id=job_id)
        except Exception:
            logger.exception("Job %s did not finish, and will be tried again", job_id)
            # Inside another job, a new connection would not hold that job's lock.
            if not only and not connection.in_atomic_block:
                connection.close()


def run_job(*, job_id: int) -> None:
    with claimed(Lock.JOB, job_id) as mine:
        job = due_jobs().select_related("analysis__study").filter(pk=job_id).first()
        if not mine or job is None:
            return
        this = Job.objects.filter(pk=job_id)
        this.update(percent=0, attempts=job.attempts + 1, not_before=Now() + back_off(job.attempts))
        tell_pages(job.analysis.study_id, live=job.live)
        try:
            _run(job)
        except _Superseded:
            this.update(percent=None, attempts=0, not_before=Now())


def _run(job: Job) -> None:
    analysis, study, live = job.analysis, job.analysis.study, job.live
    began, progress = time.monotonic(), _Progress(job)
    with consistent_view() as at:
        study.refresh_from_db()
        data = study_data(study, live=live)
        groups = groupings(study, live=live) if job.kind == Kind.CHECKS else {}
        order = arrivals(study, live=live) if job.kind == Kind.PRECISION else []

    def work() -> Json:
        fitted = fit(data.valuations, **settings_for(analysis, job.kind), progress=progress)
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
        _check_wanted(job, lock=True)
        store_result(result)
        Job.objects.filter(pk=job.pk).update(
            done=basis(result.digest, result.settings),
            percent=None,
            attempts=0,
            not_before=Now() + timedelta(seconds=rest),
        )
        tell_pages(study.pk, live=live)


def _check_wanted(job: Job, *, lock: bool = False) -> None:
    analyses = Analysis.objects.filter(pk=job.analysis_id)
    now = (analyses.select_for_update(no_key=True) if lock else analyses).first()
    if not now or settings_for(now, job.kind) != settings_for(job.analysis, job.kind):
        raise _Superseded


class _Progress:
    def __init__(self, job: Job) -> None:
        self._job, self._reported = job, time.monotonic()

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() - self._reported < REPORT_EVERY:
            return
        job = self._job
        _check_wanted(job)
        Job.objects.filter(pk=job.pk).update(percent=100 * done // total)
        tell_pages(job.analysis.study_id, live=job.live)
        if job.kind != Kind.FIT:
            # One slow worker is enough: a slow model's fit does not wait for a bootstrap to end.
            run_due_jobs(only=Kind.FIT)
        self._reported = time.monotonic()


def hurry(*, analysis: Analysis, live: bool) -> None:
    """End the rest of an analysis's fit and intervals, for someone who is waiting on them."""
    resting = analysis.jobs.filter(live=live, attempts=0, kind__lte=Kind.INTERVALS)
    resting.update(not_before=Now())
