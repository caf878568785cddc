import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F
from django.db.models.functions import Now

from elicitation.errors import InputError
from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study, mark_changed
from elicitation.studies.models import Change
from scoring.results import nudge
from scoring.results.actions import refitting
from scoring.results.actions.analyses import passing_analysis, remove_analysis
from scoring.results.actions.refitting import refit_due_studies
from scoring.results.actions.storing import FAULT
from scoring.results.locks import Lock, claimed
from scoring.results.models import Analysis, RefitState, Result, Snapshot
from tests.scoring.results.samples import analyse, bring, new_study, result, rows
from tests.support.sittings import CONSENT, protocol

pytestmark = pytest.mark.django_db


def elsewhere(work):
    """Run on a connection of its own, as another process would."""

    def run():
        try:
            work()
        finally:
            connection.close()

    thread = threading.Thread(target=run)
    thread.start()
    thread.join()


def test_a_burst_of_changes_costs_one_refit():
    study = new_study("s")
    analysis = analyse(study)
    for person in range(5):
        bring(study, rows(1, person, noise=0))
    refit_due_studies()
    refit_due_studies()
    assert RefitState.objects.get().version == 1
    assert not Change.objects.exists()
    fitted = result(analysis).summary
    assert fitted["respondents"]["used"] == 5
    estimates = [each["estimate"] for each in fitted["parameters"].values()]
    assert estimates[:4] == pytest.approx([0.2, 0.7, 0.1, 0.5])


@pytest.mark.django_db(transaction=True)
def test_answers_that_arrive_during_a_refit_are_unseen_and_stay_in_the_outbox(monkeypatch):
    study = new_study("s", rows(3))
    read = refitting.study_data

    def interrupted(*args, **options):
        elsewhere(lambda: bring(study, rows(1, 3)))
        return read(*args, **options)

    with monkeypatch.context() as patch:
        patch.setattr(refitting, "study_data", interrupted)
        refit_due_studies()
    assert Snapshot.objects.get().counts["imported"] == 3
    assert Change.objects.count() == 1
    refit_due_studies()
    assert Snapshot.objects.latest("pk").counts["imported"] == 4


@pytest.mark.django_db(transaction=True)
def test_one_worker_at_a_time_refits_a_study():
    study = new_study("s", rows(3))
    with claimed(Lock.STUDY, study.pk):
        elsewhere(refit_due_studies)
        assert not Snapshot.objects.exists()
    elsewhere(refit_due_studies)
    assert Snapshot.objects.exists()


def test_test_and_live_data_have_results_of_their_own():
    study = new_study("s", rows(3))
    analysis = analyse(study)
    study.live = False
    bring(study, rows(5, 10))
    refit_due_studies()
    assert result(analysis, live=True).content["used"] == 3
    assert result(analysis, live=False).content["used"] == 5


def test_a_study_that_cannot_be_read_rests_and_holds_up_no_other(caplog):
    broken, sound = new_study("broken", rows(3)), new_study("sound", rows(3))
    broken.valuations.update(method="unheard-of")
    refit_due_studies()
    assert sound.snapshots.exists()
    assert broken.changes.exists()
    broken.refit_states.update(not_before=Now() + timedelta(minutes=1))
    refit_due_studies()
    assert caplog.text.count("did not finish") == 1
    broken.valuations.update(method="tto")
    broken.refit_states.update(not_before=Now())
    refit_due_studies()
    assert not broken.changes.exists()


def test_a_fault_in_one_fit_spoils_no_other_analysis(monkeypatch):
    study = new_study("s", rows(3))
    faulty, sound = analyse(study, "random-effects"), analyse(study)
    real = refitting.fit
    monkeypatch.setattr(
        refitting,
        "fit",
        lambda table, **given: real(table, **given) if given["model"] == "ols" else 1 / 0,
    )
    refit_due_studies()
    assert (result(faulty).error, result(sound).error) == (FAULT, "")
    assert not Change.objects.exists()


def test_old_snapshots_are_thinned_to_one_a_day_and_the_last_good_result_stays():
    study = new_study("s")
    analysis = analyse(study)

    def refit_then_age(valuations, days):
        bring(study, valuations)
        refit_due_studies()
        for model in (Snapshot, Result):
            model.objects.update(taken_at=F("taken_at") - timedelta(days=days))

    for person, days in enumerate((0, 0, 1, 0, 0)):
        refit_then_age(rows(2, 2 * person, duration=10), days)
    assert [s.counts["imported"] for s in Snapshot.objects.order_by("pk")] == [6, 10]
    refit_then_age(rows(1, 20, duration=5), 40)
    refit_then_age(rows(1, 21, duration=5), 0)
    good, failed = analysis.results.order_by("pk")
    assert good.content["used"] == 10
    assert "different durations" in failed.error
    assert Snapshot.objects.count() == 1


def test_a_study_starts_with_its_protocols_analyses_even_if_one_is_added_first():
    study = create_study(slug="s", protocol=load_protocol("torrance"), by=None)
    analyse(study)
    refit_due_studies()
    assert [a.model for a in study.analyses.all()] == ["maut-individual", "maut-mean", "ols"]


@pytest.mark.parametrize(
    ("valuations", "models"),
    [
        (rows(3), ["random-effects"]),
        (rows(1), ["ols"]),
        (rows(3, levels=True), ["maut-individual", "maut-mean"]),
        (rows(3) + [row._replace(method="sg") for row in rows(1)], ["random-effects"]),
    ],
)
def test_a_study_with_no_analysis_gets_ones_that_fit_its_data(valuations, models):
    study = new_study("s", valuations)
    refit_due_studies()
    assert [(a.model, result(a).error) for a in study.analyses.all()] == [(m, "") for m in models]


def test_a_protocols_wrong_analysis_says_why():
    planned = protocol(
        CONSENT,
        {"kind": "gamble", "states": ["2214"]},
        analyses=[{"name": "Mine", "model": "magic"}],
    )
    study = create_study(slug="s", protocol=planned, by=None)
    refit_due_studies()
    assert "No model is called 'magic'" in result(study.analyses.get(), live=False).error


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ({"constant": "maybe"}, "cannot be 'maybe'"),
        ({"exclude-reversed": "11>99"}, "levels run from 1 to 3"),
        ({"name": "ols", "constant": "yes"}, "already has an analysis called 'ols'"),
        ({"name": "x" * 81}, "up to 80"),
    ],
)
def test_a_wrong_analysis_is_refused_and_the_same_one_again_is_harmless(given, why):
    study = new_study("s")
    assert analyse(study) == analyse(study)
    with pytest.raises(InputError, match=why):
        analyse(study, **{"name": "other"} | given)
    assert study.analyses.count() == 1


def test_an_analysis_removed_during_a_refit_is_passed_over(monkeypatch):
    study = new_study("s", rows(3))
    kept, removed = analyse(study), analyse(study, "random-effects")
    describe = refitting.describe_answers
    monkeypatch.setattr(
        refitting,
        "describe_answers",
        lambda *given: remove_analysis(analysis=removed, by=None) or describe(*given),
    )
    refit_due_studies()
    assert [each.analysis for each in Result.objects.all()] == [kept]


def test_a_passing_analysis_is_fitted_and_leaves_nothing():
    study = new_study("s", rows(3))
    with passing_analysis(study=study, live=True, model="loglinear", options={}) as passing:
        refit_due_studies()
        assert result(passing).summary["model"] == "loglinear"
    assert [each.model for each in Analysis.objects.all()] == ["random-effects"]


def test_a_broker_that_hangs_then_fails_holds_up_no_change(
    monkeypatch, django_capture_on_commit_callbacks
):
    study, called, release = new_study("s"), threading.Semaphore(0), threading.Event()

    class Broker:
        def send_task(self, *_, **__):
            called.release()
            release.wait(30)
            raise OSError("down")

    monkeypatch.setattr(nudge, "current_app", Broker())
    nudge.start_nudging()

    def change():
        with django_capture_on_commit_callbacks(execute=True):
            mark_changed(study_id=study.pk, live=True)

    change()
    assert called.acquire(timeout=30)
    for _ in range(20):
        change()
    assert not called.acquire(blocking=False)
    release.set()
    assert called.acquire(timeout=30), "it outlives the failure, and sends for the twenty"
