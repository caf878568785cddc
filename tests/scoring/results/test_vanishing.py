"""A worker or an erasure may delete a result between any two queries of a request."""

from itertools import count

import pytest
from django.db import connection, transaction

from scoring.publishing.views import report
from scoring.results.actions.analyses import set_target_width
from scoring.results.models import Result, Snapshot
from tests.scoring.results.samples import analyse, new_study, rows, work
from tests.support.staff import client_of, member

pytestmark = pytest.mark.django_db

ONE, API = "/studies/s/analyses/{}/", "/api/v1/studies/s/analyses/{}/"
READS = [
    *(f"/studies/s/{page}" for page in ("", "answers/", "panel-results/", "analyses/")),
    *(f"/studies/s/{page}" for page in ("report/", "report/?download")),
    *(ONE + page for page in ("", "respondents/", "validation/", "subgroups/", "attributes/")),
    *(ONE + page for page in ("uncertainty/", "uncertainty/?states=22", "value-set.json")),
    ONE + "validation/?download=observed.csv",
    API + "result",
    API + "value-set",
]


def statuses(send):
    """With every result deleted just after the request's first look at them, its second, etc."""
    for vanish_after in count(1):
        looks = []

        def watch(execute, sql, *rest, looks=looks, vanish_after=vanish_after):
            done = execute(sql, *rest)
            if sql.startswith("SELECT") and ("results_result" in sql or "results_snapshot" in sql):
                looks.append(sql)
                if len(looks) == vanish_after:
                    Result.objects.all().delete()
                    Snapshot.objects.all().delete()
            return done

        with transaction.atomic(), connection.execute_wrapper(watch):
            status = send().status_code
            transaction.set_rollback(True)
        if len(looks) < vanish_after:
            assert looks
            assert status in (200, 302)
            return
        yield status


def test_no_page_route_or_download_fails_when_results_are_deleted_under_it(monkeypatch):
    monkeypatch.setattr(report, "drawn", lambda *_: b"<svg></svg>")
    study = new_study("s", rows(4))
    analysis, client = analyse(study, bootstrap=20), client_of(member(study, "administrator"))
    set_target_width(analysis=analysis, width=0.5, by=None)
    study.outside_tables.create(name="Theirs", means=[["22", 0.7], ["33", -0.2]])
    work()
    published = {"analysis": analysis.pk, "name": "Ours", "version": "1", "anyway": "on"}
    scores = API.format(analysis.pk) + "scores"
    sends = [lambda page=page: client.get(page.format(analysis.pk)) for page in READS] + [
        lambda: client.post("/studies/s/value-sets/", published),
        lambda: client.post(scores, {"states": ["22"]}, content_type="application/json"),
    ]
    assert {status for send in sends for status in statuses(send)} <= {200, 302, 404, 409}


def test_a_field_that_was_not_loaded_with_its_result_is_never_fetched_later():
    analyse(new_study("s", rows(3)))
    work()
    with pytest.raises(RuntimeError, match="value_set"):
        _ = Result.objects.defer("value_set").first().value_set
