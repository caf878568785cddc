"""Work that is cancelled, reaches its limit or keeps dying, and what is then said of it."""

import pytest
from django.db import OperationalError
from django.db.models.functions import Now

from elicitation.errors import InputError
from scoring.exchange.actions.erasing import undo_import
from scoring.results.actions import refitting
from scoring.results.actions.analyses import edit_analysis, remove_analysis
from scoring.results.actions.jobs import note_interrupted_jobs, run_due_jobs
from scoring.results.actions.refitting import MOST_REFITS, refit_due_studies
from scoring.results.actions.waiting import wait_for_result
from scoring.results.models import Job, Kind, RefitState
from scoring.workers.attempts import MOST_ATTEMPTS, Cause
from tests.scoring.publishing.samples import words
from tests.scoring.results.samples import analyse, bring, new_study, result, rows, work
from tests.support.attempts import attempt_of
from tests.support.staff import client_of, member

pytestmark = pytest.mark.django_db


@pytest.fixture
def study():
    return new_study("s", rows(4))


@pytest.fixture
def analyst(study):
    return client_of(member(study, "analyst"))


@pytest.fixture
def analysis(study):
    """Its bootstrap is the one job that is due."""
    made = analyse(study, bootstrap="20")
    refit_due_studies()
    made.jobs.exclude(kind=Kind.INTERVALS).delete()
    return made


def press(client, analysis, button):
    home = analysis.get_absolute_url()
    sent = {"page": f"{home}uncertainty/"}
    return words(client.post(f"{home}jobs/{Kind.INTERVALS}/{button}/", sent, follow=True))


def uncertainty(client, analysis):
    return words(client.get(f"{analysis.get_absolute_url()}uncertainty/"))


def assert_told_everywhere(client, analysis, why):
    assert why in uncertainty(client, analysis)
    assert why in client.get(f"/api/v1/studies/s/analyses/{analysis.pk}/result").json()["failure"]
    with pytest.raises(InputError, match=why):
        wait_for_result(analysis=analysis, live=True, patience=0)


@pytest.mark.parametrize(
    "how", ["cancelled", "limit of 30 minutes", "each time the worker stopped"]
)
def test_a_stopped_job_says_why_and_runs_again_only_when_asked(study, analysis, analyst, how):
    attempt = attempt_of(run_due_jobs)
    if how == "cancelled":
        assert "The bootstrap has stopped" in press(analyst, analysis, "cancel")
        assert not attempt.is_wanted()
        attempt.record_stop(Cause.UNWANTED)
    elif "limit" in how:
        attempt.record_stop(Cause.TOO_LONG)
    else:
        for _ in range(MOST_ATTEMPTS - 1):
            Job.objects.update(not_before=Now())
            attempt_of(run_due_jobs)
    bring(study, rows(1, 4))
    work()
    assert result(analysis, Kind.INTERVALS) is None
    assert_told_everywhere(analyst, analysis, how)
    assert "The bootstrap: waiting for the worker" in press(analyst, analysis, "resume")
    run_due_jobs()
    assert result(analysis, Kind.INTERVALS).content["used"] == 5


def test_an_edit_starts_a_stopped_job_again(analysis):
    attempt_of(run_due_jobs).record_stop(Cause.TOO_LONG)
    edit_analysis(analysis=analysis, name="ols", model="ols", options={"bootstrap": 10}, by=None)
    work()
    assert result(analysis, Kind.INTERVALS).content["replicates"] == 10


def test_a_job_is_not_wanted_once_its_analysis_is_removed(study, analysis):
    attempt = attempt_of(run_due_jobs)
    analyse(study, name="Another")
    assert attempt.is_wanted()
    remove_analysis(analysis=analysis, by=None)
    assert not attempt.is_wanted()


def test_a_dead_workers_job_is_not_shown_as_running(analysis, analyst):
    attempt_of(run_due_jobs)
    assert "0% done" in uncertainty(analyst, analysis)
    note_interrupted_jobs()
    assert "interrupted, and waiting for the worker" in uncertainty(analyst, analysis)


def test_a_button_leads_only_to_the_studys_own_pages(analysis, analyst):
    sent = {"page": "//elsewhere.invalid/studies/s/"}
    assert analyst.post("/studies/s/refit/", sent).url == "/studies/s/"
    assert analyst.post(f"{analysis.get_absolute_url()}jobs/9/cancel/").status_code == 404


def test_a_fit_too_slow_for_the_live_worker_holds_up_no_other_and_comes_back_once_quick(study):
    heavy, light = analyse(study, "random-effects"), analyse(study)
    attempt_of(refit_due_studies, depth=2).record_stop(Cause.TOO_LONG)
    refit_due_studies()
    assert (result(heavy), result(light).error) == (None, "")
    run_due_jobs()
    assert result(heavy).content["used"] == 4
    bring(study, rows(1, 4))
    refit_due_studies()
    assert result(heavy).content["used"] == 5


@pytest.mark.parametrize(
    ("why", "cure"), [("limit of 10 minutes", "undo"), ("each time the worker stopped", "button")]
)
def test_a_refit_that_cannot_finish_says_why_and_is_not_tried_for_ever(study, analyst, why, cure):
    analysis = analyse(study)
    if "limit" in why:
        attempt_of(refit_due_studies).record_stop(Cause.TOO_LONG)
    else:
        for _ in range(MOST_REFITS):
            attempt_of(refit_due_studies)
            RefitState.objects.update(not_before=Now())
    bring(study, rows(1, 4))
    refit_due_studies()
    assert not study.snapshots.exists()
    assert_told_everywhere(analyst, analysis, why)
    if cure == "undo":
        undo_import(source=study.imports.earliest("pk"), by=None)
    else:
        analyst.post("/studies/s/refit/")
    refit_due_studies()
    assert study.snapshots.exists()


def test_results_come_back_by_themselves_after_any_spell_of_database_trouble(study, monkeypatch):
    def full(*args, **options):
        raise OperationalError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(refitting, "prune_history", full)
        for _ in range(MOST_REFITS + 2):
            refit_due_studies()
            RefitState.objects.update(not_before=Now())
    refit_due_studies()
    assert study.snapshots.exists()
