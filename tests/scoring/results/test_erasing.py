"""Work that began before someone's answers were erased stores nothing of them afterwards."""

import threading

import pytest
from django.db import connection, transaction

from elicitation.errors import InputError
from elicitation.valuation import ValuationRow
from scoring.exchange.actions.erasing import undo_import
from scoring.exchange.actions.withdrawing import withdraw
from scoring.results.actions import jobs, refitting
from scoring.results.actions.refitting import refit_due_studies
from scoring.results.models import Kind, Result, Snapshot
from tests.scoring.publishing.samples import publish
from tests.scoring.results.samples import analyse, bring, new_study, result, rows, work
from tests.support.server import wait_for
from tests.support.transfers import interviewed_study, people_of


@pytest.mark.parametrize("erasure", ["withdrawal", "undone import"])
@pytest.mark.parametrize("worker", [refitting, jobs], ids=["live", "slow"])
def test_work_that_was_under_way_is_dropped_and_done_again(db, monkeypatch, worker, erasure):
    study = interviewed_study()
    bring(study, [ValuationRow("007", "sg", 0.2, "22", duration=10)])
    analysis = analyse(study, bootstrap=20)
    if worker is jobs:
        refit_due_studies()
        analysis.jobs.exclude(kind=Kind.INTERVALS).delete()
    work_out = worker.work_out

    def erase_meanwhile(*args, **options):
        monkeypatch.undo()
        if erasure == "withdrawal":
            withdraw(interview=people_of(study)[0], by=None)
        else:
            undo_import(source=study.imports.get(), by=None)
        return work_out(*args, **options)

    monkeypatch.setattr(worker, "work_out", erase_meanwhile)
    jobs.run_due_jobs() if worker is jobs else refit_due_studies()
    assert (Result.objects.count(), Snapshot.objects.count()) == (0, 0)
    work()
    assert result(analysis, Kind.INTERVALS, live=False).content["used"] == 4


def during_an_uncommitted_erasure(study, action):
    """The action starts on another connection, and the erasure commits once that waits for it."""

    def run():
        try:
            action()
        finally:
            connection.close()

    def is_held_up():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted")
            return cursor.fetchone() or not thread.is_alive()

    thread = threading.Thread(target=run)
    with transaction.atomic():
        undo_import(source=study.imports.latest("pk"), by=None)
        thread.start()
        wait_for(is_held_up)
    thread.join()


def test_an_erasure_that_is_not_yet_committed_holds_back_refits_and_publishing(transactional_db):
    study = new_study("s", rows(3))
    analysis = analyse(study)
    bring(study, rows(1, 3))
    during_an_uncommitted_erasure(study, refit_due_studies)
    assert all(each.counts["imported"] == 3 for each in Snapshot.objects.all())

    def refused():
        with pytest.raises(InputError, match="still being worked out"):
            publish(analysis)

    bring(study, rows(1, 4))
    refit_due_studies()
    during_an_uncommitted_erasure(study, refused)
    assert not study.publications.exists()
