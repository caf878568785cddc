import pytest
from django.db.models.functions import Now

from scoring.methods.dataset import Dataset
from scoring.methods.fitting import fit
from scoring.methods.valuations import Valuations
from scoring.results.actions import jobs
from scoring.results.actions.analyses import edit_analysis
from scoring.results.actions.jobs import run_due_jobs
from scoring.results.actions.refitting import refit_due_studies
from scoring.results.contents.data import split_numbers
from scoring.results.models import Job, Kind
from scoring.results.queries.due import due_jobs
from tests.scoring.results.samples import SYSTEM, analyse, bring, new_study, result, rows, work

pytestmark = pytest.mark.django_db


@pytest.fixture
def study():
    return new_study("s", rows(8))


@pytest.fixture
def at_first_report(monkeypatch):
    """`at_first_report(act)` has `act` happen once, when a bootstrap has begun."""
    monkeypatch.setattr(jobs, "REPORT_EVERY", 0)
    tell = jobs.tell_pages

    def arrange(act):
        def told(*args, **options):
            tell(*args, **options)
            if Job.objects.filter(kind=Kind.INTERVALS, percent__gt=0).exists():
                monkeypatch.setattr(jobs, "tell_pages", tell)
                act()

        monkeypatch.setattr(jobs, "tell_pages", told)

    return arrange


def test_the_live_fit_waits_for_no_slow_model_bootstrap_or_check(study):
    slow, quick = analyse(study, "tobit"), analyse(study, bootstrap="20")
    refit_due_studies()
    assert result(slow) is None
    assert [each.kind for each in quick.results.all()] == [Kind.FIT]
    run_due_jobs()
    table = Dataset(Valuations.from_rows(rows(8), SYSTEM))
    assert result(slow).summary == fit(table, "tobit").summary()
    assert result(quick, Kind.INTERVALS).summary == fit(table, "ols", {"bootstrap": 20}).summary()


def test_slow_work_is_done_again_only_when_its_data_or_settings_change(study):
    analysis = analyse(study, bootstrap="20")
    work()
    analyse(study, "loglinear")
    refit_due_studies()
    Job.objects.update(not_before=Now())
    assert not due_jobs().filter(analysis=analysis).exists()
    bring(study, rows(1, 8))
    work()
    assert result(analysis, Kind.INTERVALS).content["used"] == 9


def test_work_cut_short_is_taken_up_again_after_a_rest(study, at_first_report):
    analysis = analyse(study, bootstrap="20")

    def die():
        raise SystemExit

    at_first_report(die)
    with pytest.raises(SystemExit):
        work()
    job = analysis.jobs.get(kind=Kind.INTERVALS)
    assert (job.percent, job.attempts) == (5, 1)
    work()
    assert result(analysis, Kind.INTERVALS).content["replicates"] == 20


def test_a_bootstrap_stops_when_its_settings_change(study, at_first_report):
    analysis = analyse(study, bootstrap="20")
    changed = {"name": "ols", "model": "ols", "options": {"bootstrap": "30"}, "by": None}
    at_first_report(lambda: edit_analysis(analysis=analysis, **changed))
    work()
    assert result(analysis, Kind.INTERVALS) is None
    work()
    assert result(analysis, Kind.INTERVALS).content["replicates"] == 30


def test_a_slow_models_fit_is_in_another_lane_than_bootstraps(study, monkeypatch):
    analyse(study, "tobit", bootstrap="20")
    refit_due_studies()
    handed = []
    monkeypatch.setattr(jobs, "hand_out", handed.extend)
    run_due_jobs()
    lanes = {Job.objects.get(pk=dict(each.arguments)["job_id"]).kind: each.lane for each in handed}
    assert lanes[Kind.FIT] != lanes[Kind.INTERVALS] == lanes[Kind.CHECKS]


@pytest.mark.parametrize(
    ("ages", "groups"),
    [
        ([20, 30, 40, 50], {"20 to 30": [0, 1], "40 to 50": [2, 3]}),
        ([20, 50, 50], {"20": [0], "50": [1, 2]}),
        ([50, 50], {"50": [0, 1]}),
    ],
)
def test_a_number_divides_people_at_its_median(ages, groups):
    assert split_numbers(dict(enumerate(ages))) == groups
