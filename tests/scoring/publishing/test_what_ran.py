import re
from importlib import import_module

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction

from elicitation.fieldwork.actions.starting import start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.sync.actions.recording import record_events
from scoring.methods.value_sets import ValueSet
from scoring.publishing.models import Publication
from scoring.publishing.prose import analysis_paragraphs
from scoring.results.models import Kind, Result
from tests.scoring.publishing.samples import (
    AT_10,
    AT_90,
    asking_study,
    at,
    interview,
    publish,
    table,
    words,
)
from tests.scoring.results.samples import analyse, bring, new_study, result, rows, work
from tests.support.sittings import Sitting
from tests.support.staff import client_of, member

pytestmark = pytest.mark.django_db

IDLE = {"raking": "yes", "durations": "pool", "exclude_level_order": "yes"}


def test_nothing_claims_a_setting_that_did_nothing_and_the_analyst_is_told():
    analysis = analyse(study := new_study("s", rows(4, duration=10)), **IDLE)
    work()
    staff = client_of(member(study, "analyst"))
    for address in (at(publish(analysis)), "/studies/s/report/"):
        page = words(staff.get(address)).replace("Every raking weight is 1, so raking changes", "")
        assert "Respondents were not weighted. No exclusion rule was applied." in page
        assert not re.search("raking|pool|out of order|level-order|sampling weights", page, re.I)
    assert "nothing in the data to act on: “Rated levels out" in words(
        staff.get(analysis.get_absolute_url())
    )
    record = staff.get(f"/api/v1/studies/s/analyses/{analysis.pk}/result").json()["record"]
    assert (record["raking_weights"], record["durations"], record["rules"]) == (None, [10], [])


def test_the_methods_leave_out_as_many_as_the_flow_does():
    study = asking_study()
    for choices in (AT_90 + AT_10, AT_10 + AT_10):
        interview(study, choices)
    begun = start_interview(study=study, mode="self", by=None, seed=1)
    sitting = Sitting(replay_of(begun)).do("answer", answer=True).choose(*AT_90, *AT_90)
    record_events(interview=begun, batch=sitting.sent)
    analysis = analyse(study, exclude_one_value="yes")
    work()
    fit = result(analysis, live=False)
    assert sum(step["removed"] for step in fit.content["flow"]) == 2
    said = " ".join(analysis_paragraphs(fit.settings, fit.content))
    assert "left out 2 respondents, of whom 1 had not finished the interview." in said


def test_results_with_no_record_claim_nothing_and_are_refitted_after_the_upgrade():
    analysis = analyse(study := new_study("s", rows(4)), bootstrap=5, **IDLE)
    work()
    for old in Result.objects.filter(kind__lte=Kind.INTERVALS):
        del old.content["record"]
        old.save()
    migration = import_module("scoring.results.migrations.0003_refit_for_records")
    migration.ask_for_refits(apps, None)
    page = words(client_of(member(study, "analyst")).get("/studies/s/report/"))
    assert "is not known in full" in page
    assert "from 5 bootstrap resamples" in page
    assert not re.search("not weighted|were applied|pool|raking=", page)
    work()
    assert all("record" in result(analysis, kind).content for kind in (Kind.FIT, Kind.INTERVALS))


def test_publishing_shows_the_result_first_and_takes_no_other(analysis):
    other = analyse(analysis.study, "random-effects", "Main model")
    work()
    staff, address = client_of(member(analysis.study, "analyst")), "/studies/s/value-sets/"

    def form(page):
        hidden = dict(re.findall(r'name="(analysis|shown)" value="(\d+)"', page.text))
        return hidden | {"name": "UK", "version": "1", "anyway": "on"}

    page = staff.get(address, {"analysis": other.pk})
    assert re.search(r"Analysis Main model Model \D+ used 4 Pits state −0.200", words(page))
    bring(analysis.study, rows(2, first=4, duration=10))
    work()
    page = staff.post(address, form(page))
    assert "the result has changed since it was shown" in words(page)
    assert "Respondents used 6" in words(page)
    assert not Publication.objects.exists()
    assert "Analysis Main model Model" in words(staff.post(address, form(page), follow=True))
    publication = Publication.objects.get()
    assert publication.content["used"] == 6
    saved = staff.get(at(publication, "download", "json"))
    assert 'filename="main-model-uk-1.json"' in saved["Content-Disposition"]
    assert "no longer there" in words(staff.get(address, {"analysis": 0}))


def test_a_superseded_set_says_why_everywhere_and_scores_as_before(client, analysis, publication):
    study, reason = analysis.study, "Wrong model; use version 2."
    chief, analyst = (client_of(member(study, role)) for role in ("administrator", "analyst"))
    address = f"/studies/s/value-sets/{publication.pk}/supersede/"
    json_file = at(publication, "download", "json")
    before = client.get(json_file).content
    assert analyst.post(address, {"reason": reason}).status_code == 403
    assert "required" in words(chief.post(address, {"reason": " "}))
    for _ in range(2):
        chief.post(address, {"reason": reason.replace(" use", "\r\nuse")})
    [entry] = study.audit.filter(action="Marked a value set as superseded")
    assert entry.detail == f"Ours, version 1: {reason}"

    pages = [at(publication, page) for page in ("", "calculator", "qalys", "score", "downloads")]
    comparing = f"{at(publish(analysis, version='2'), 'compare')}?with={publication.pk}"
    for page in (*pages, comparing, "/studies/s/value-sets/", "/studies/s/report/"):
        assert reason in words(analyst.get(page)), page
    for suffix in ("R", "py", "do"):
        code = client.get(at(publication, "download", suffix))
        assert "Caution: It was superseded on" in code.text
        assert f"superseded.{suffix}" in code["Content-Disposition"]
    assert (
        reason in table(client.get(at(publication, "download", "csv")))[0]["value_set_superseded"]
    )
    patients = {"table": SimpleUploadedFile("p.csv", b"state\n21\n")}
    [row] = table(client.post(at(publication, "score"), patients))
    assert (row["utility"], reason in row["value_set_superseded"]) == ("0.800000", True)
    saved = client.get(json_file)
    assert ValueSet.from_json(saved.content).function == ValueSet.from_json(before).function
    sent = {"value_set": saved.json(), "states": ["21"]}
    scored = analyst.post("/api/v1/scores", sent, content_type="application/json").json()
    assert reason in scored["cautions"][0]
    first = analyst.get("/api/v1/studies/s/value-sets?limit=1").json()
    listed = {x["version"]: x for x in first["items"] + analyst.get(first["next"]).json()["items"]}
    assert (listed["1"]["superseded"]["reason"], listed["2"]["superseded"]) == (reason, None)

    with pytest.raises(IntegrityError, match="with_a_reason"), transaction.atomic():
        Publication.objects.update(superseded_because="")
    chief.post(address, {"reinstate": "yes"})
    assert client.get(json_file).content == before
