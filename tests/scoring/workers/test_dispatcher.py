"""With real processes, on the tests' own database."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

import psutil
import pytest
from django.db import connection

from chanceboard.hosting.local.processes import end, is_alive
from scoring.results.actions.analyses import edit_analysis
from scoring.results.actions.refitting import refit, refit_due_studies
from scoring.results.models import Job, Kind
from scoring.workers.assignments import REFITS, SLOW_FITS, assign
from scoring.workers.dispatcher import Dispatcher
from scoring.workers.processes import remove_abandoned_folders
from tests.scoring.results.samples import analyse, new_study, result, rows
from tests.scoring.workers import faults
from tests.support.server import wait_for

pytestmark = pytest.mark.starts_servers

WORKER = """
import sys, django
django.setup()
from scoring.workers.assignments import REFITS, assign
from scoring.workers.dispatcher import Dispatcher
from tests.scoring.workers.faults import stuck_refit
stuck = assign(REFITS, 1, stuck_refit, study_id=int(sys.argv[1]), sign=sys.argv[2], seconds=600)
Dispatcher().offer([stuck])
sys.stdin.read()
"""


@pytest.fixture
def study(transactional_db, monkeypatch):
    """Processes that start from now on use the same database."""
    given = connection.settings_dict
    place = f"host={quote(given['HOST'])}&port={given['PORT']}"
    login = f"{given['USER']}:{given['PASSWORD']}"
    monkeypatch.setenv("DATABASE_URL", f"postgresql://{login}@/{given['NAME']}?{place}")
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "chanceboard.settings")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    return new_study("heavy", rows(3))


@pytest.fixture
def dispatcher(study):
    running = Dispatcher()
    yield running
    running.close()


@pytest.fixture
def sign(tmp_path):
    return tmp_path / "stuck"


def stuck_process(sign):
    pid, folder = wait_for(lambda: sign.exists() and sign.read_text()).split(maxsplit=1)
    return psutil.Process(int(pid)), Path(folder)


def test_a_stuck_fit_holds_up_no_other_study_and_ends_once_it_is_edited(study, dispatcher, sign):
    analysis, light = analyse(study), new_study("light", rows(3))
    stuck = {"study_id": study.pk, "sign": sign, "seconds": 600}
    dispatcher.offer([assign(REFITS, study.pk, faults.stuck_refit, **stuck)])
    process, temporary = stuck_process(sign)
    dispatcher.offer([assign(REFITS, light.pk, refit, study_id=light.pk, live=True)])
    wait_for(light.snapshots.exists)
    assert is_alive(process)

    edit_analysis(analysis=analysis, name="ols", model="loglinear", options={}, by=None)
    wait_for(lambda: not is_alive(process) and not temporary.exists())
    wait_for(lambda: refit_due_studies() or result(analysis))
    assert result(analysis).summary["model"] == "loglinear"


def test_a_stuck_fit_moves_to_the_slow_queue_and_is_stopped_at_its_limit(study, dispatcher, sign):
    analysis, stuck = analyse(study), {"sign": sign, "seconds": 0.2}
    dispatcher.offer([assign(REFITS, study.pk, faults.stuck_refit, study_id=study.pk, **stuck)])
    wait_for(study.analyses.filter(slow=True).exists)
    wait_for(lambda: refit_due_studies() or study.snapshots.exists())
    job = analysis.jobs.get(kind=Kind.FIT)
    dispatcher.offer([assign(SLOW_FITS, study.pk, faults.stuck_job, job_id=job.pk, **stuck)])
    wait_for(Job.objects.filter(stopped__contains="reached the limit").exists)
    assert not [each for each in psutil.Process().children() if "scoring.workers" in each.cmdline()]


def test_a_fit_that_kills_its_process_moves_to_the_slow_queue(study, dispatcher, caplog):
    analyse(study)
    dispatcher.offer([assign(REFITS, study.pk, faults.fatal_refit, study_id=study.pk)])
    wait_for(study.analyses.filter(slow=True).exists)
    assert "died, with status 9" in caplog.text


def test_a_stuck_process_and_its_files_go_when_its_worker_is_killed(study, sign):
    command = [sys.executable, "-c", WORKER, str(study.pk), sign]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as worker:
        process, temporary = stuck_process(sign)
        worker.kill()
    try:
        wait_for(lambda: not is_alive(process))
    finally:
        end([process])
    assert not temporary.exists()


def test_a_new_worker_removes_the_files_of_dead_workers_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    never_a_process = 2**22 + 1
    for worker in (never_a_process, os.getpid(), os.getppid()):
        (tmp_path / f"chanceboard-job-{worker}-x").mkdir()
    remove_abandoned_folders()
    assert [each.name for each in tmp_path.iterdir()] == [f"chanceboard-job-{os.getppid()}-x"]
