"""Waiting for the worker to catch up with everything stored so far."""

import time
from collections.abc import Callable

from elicitation.errors import InputError
from elicitation.studies.models import Study
from scoring.results.actions.jobs import hurry
from scoring.results.locks import Lock, any_claimed
from scoring.results.models import Analysis, Kind, Result
from scoring.results.nudge import send_nudge
from scoring.results.queries.data import consistent_view
from scoring.results.queries.job_status import describe_stopped_job, describe_stopped_refits
from scoring.results.work import has_bootstrap, settings_for


def wait_for_refit(*, study: Study, live: bool, patience: float) -> None:
    """Return once the outbox has lost the rows that it holds now. Later ones do not count."""
    rows = list(study.changes.filter(live=live).values_list("pk", flat=True))
    if rows:
        send_nudge()

    def is_done() -> bool:
        if state := study.refit_states.filter(live=live).exclude(stopped="").first():
            raise InputError(describe_stopped_refits(state.stopped))
        return not study.changes.filter(pk__in=rows).exists()

    _wait(is_done, Lock.STUDY, patience)


def wait_for_result(*, analysis: Analysis, live: bool, patience: float) -> Result:
    """The analysis's result, good or failed, from data no older than this call."""
    study, kind = analysis.study, Kind.INTERVALS if has_bootstrap(analysis) else Kind.FIT
    with consistent_view() as asked_at:
        pass
    wait_for_refit(study=study, live=live, patience=patience)
    digest = study.snapshots.filter(live=live).order_by("pk").values_list("digest").last()
    results = analysis.results.filter(live=live, kind=kind).order_by("pk").defer("replicates")
    found: list[Result] = []

    def is_done() -> bool:
        with consistent_view():
            now = Analysis.objects.filter(pk=analysis.pk).first()
            if not now or settings_for(now, kind) != settings_for(analysis, kind):
                raise InputError(f"Someone has just changed or removed '{analysis}'. Try again.")
            newest = results.only("analysis", "digest", "taken_at", "settings").last()
            is_fresh = newest and ((newest.digest,) == digest or newest.taken_at >= asked_at)
            if newest and is_fresh and newest.settings == settings_for(analysis, kind):
                found.append(results.get(pk=newest.pk))
                return True
        if job := analysis.jobs.filter(live=live, kind=kind).exclude(stopped="").first():
            raise InputError(f"'{analysis}' has no result. {describe_stopped_job(job.stopped)}")
        hurry(analysis=analysis, live=live)
        return False

    _wait(is_done, Lock.JOB, patience)
    return found[0]


def _wait(is_done: Callable[[], bool], lock: Lock, patience: float) -> None:
    """A worker that holds a lock is busy, not silent, however long it takes."""
    heard = time.monotonic()
    while not is_done():
        if any_claimed(lock):
            heard = time.monotonic()
        elif time.monotonic() - heard > patience:
            worker = "worker" if lock == Lock.STUDY else "worker for slow fits"
            raise InputError(
                f"The {worker} has not answered in {patience:g} s, so there is no up-to-date "
                "result. No answer is lost. Check that the worker and the broker are running "
                "(see /healthz), and try again."
            )
        time.sleep(0.1)
