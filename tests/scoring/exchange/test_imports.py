import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from elicitation.studies.models import Study
from tests.routes.walk import WRITE
from tests.scoring.results.samples import analyse
from tests.support.drafts import Forms, upload
from tests.support.transfers import people_of

PAGE = "/studies/pilot/data/imports/"
CLEAN = "respondent,state,tto\n01,21,0.75\n01,22,-0.4\n02,21,NA\n"
FOREIGN = "Wer;Zustand;Wert\n01;21;0,75\n01;22;−0,4\n"


def send(client, text, page=PAGE, **more):
    return client.post(page, {"file": upload("ours.csv", text)} | more, follow=True).text


def imported(study):
    rows = study.valuations.filter(interview=None).order_by("pk")
    return list(rows.values_list("respondent", "method", "state", "value"))


def test_an_import_reports_missing_values_repeats_harmlessly_and_is_undone(study, administrator):
    page = send(administrator, CLEAN)
    assert "Imported 2 valuations by 1 respondent." in page
    assert "1 missing value in column &#x27;tto&#x27;, left out (row 4)" in page
    resaved = "TTO;State;ID\n-0,4;22;01\n0,75;21;01\n"
    assert "imported from ours.csv already" in send(administrator, resaved, preview="file")
    assert "none were added" in send(administrator, resaved)
    assert imported(study) == [("01", "tto", "21", 0.75), ("01", "tto", "22", -0.4)]

    study.changes.all().delete()
    administrator.post(f"{PAGE}{study.imports.get().pk}/undo/")
    assert (imported(study), study.valuations.count()) == ([], 12)
    assert study.changes.exists()
    assert study.audit.latest("pk").action == "Undid an import"
    assert "Imported 2 valuations" in send(administrator, CLEAN)


@pytest.mark.parametrize("more", [{}, {"preview": "file"}])
def test_all_faults_are_told_at_once_and_nothing_goes_in(study, administrator, more):
    page = send(administrator, f"{CLEAN}03,<b>,0.5\n03,29,85\n", **more)
    for fault in ("3 faults", "row 5", "&lt;b&gt;", "row 6", "&#x27;85&#x27; is above 1"):
        assert fault in page
    assert imported(study) == []


def test_columns_are_matched_by_hand_in_the_previews_own_fields(study, administrator):
    preview = send(administrator, FOREIGN, preview="file")
    assert "No column holds the respondent" in preview
    assert "Zustand" in preview
    (fields,) = Forms(f"<form>{preview}").found
    matches = {"file:respondent": "0", "file:state": "1", "file:value": "2"}
    assert set(matches) < set(fields)
    fields |= matches | {"method": "sg"}
    assert "2 valuations by 1 respondent" in send(administrator, FOREIGN, preview="file", **fields)
    assert imported(study) == []
    assert "not in this file" in send(administrator, FOREIGN, **fields | {"file:value": "x"})
    send(administrator, FOREIGN, **fields)
    assert imported(study) == [("01", "sg", "21", 0.75), ("01", "sg", "22", -0.4)]


UNNAMED = "id,q1,q2,tto\n01,2,1,0.75\n01,2,2,-9\n"


def agreement(client, text, **more):
    """The preview's box, ticked."""
    preview = send(client, text, preview="file", **more)
    return dict(re.findall(r'name="(file.confirmed)"\s+value="(\w+)"', preview))


def test_a_guess_is_imported_only_once_that_very_guess_is_agreed_to(study, administrator):
    codes = {"file.missing": "99, -9"}
    assert "looks like a code for no answer" in send(administrator, UNNAMED, preview="file")
    assert "Reading it takes a guess" in send(administrator, UNNAMED, **codes)
    another = agreement(administrator, UNNAMED.replace("q", "item"), **codes)
    assert another
    assert "Reading it takes a guess" in send(administrator, UNNAMED, **codes, **another)
    assert imported(study) == []
    send(administrator, UNNAMED, **codes, **agreement(administrator, UNNAMED, **codes))
    assert imported(study) == [("01", "tto", "21", 0.75)]


def test_a_corrected_file_is_cautioned_against_and_a_studys_own_export_is_refused(
    study, administrator
):
    send(administrator, CLEAN)
    corrected = CLEAN.replace("0.75", "0.8")
    assert "undo that import" in send(administrator, corrected, preview="file")
    own = f"id,state,sg\n{people_of(study)[0].code},21,0.5\n"
    assert "count their answers twice" in send(administrator, own, preview="file")


def test_a_file_becomes_one_study_however_often_it_is_sent(administrator):
    def new(text, **more):
        return send(administrator, text, "/new-study/import/", **more)

    assert "Give the levels of each attribute" in new(CLEAN, kind="counts", preview="file")
    assert "Nothing was imported" in new(f"{CLEAN}03,21,85\n", kind="counts", counts="2,2")
    assert Study.objects.count() == 1
    levels = "attribute,level,description\nA,1,a\nA,2,b\nB,1,c\nB,2,d\n"
    for said in ("Imported 2 valuations", "made from those valuations already"):
        assert said in new(CLEAN, kind="table", levels=upload("levels.csv", levels))
    made = Study.objects.get(slug="ours")
    assert (made.system.counts, made.members.get().role) == ((2, 2), "administrator")
    new(CLEAN, kind="counts", counts="3 3")
    assert Study.objects.get(slug="ours-2").system.counts == (3, 3)


UPLOADS = {
    "new system": ("/new-study/import/", "levels", {"kind": "table"}, "level"),
    "system": ("design/system/replace/", "upload-file", {"upload-seen": ""}, "description"),
    "wording": ("design/languages/en/", "upload-file", {"upload-seen": ""}, "translation"),
    "states": (
        "design/sections/s3/states/",
        "upload-file",
        {"upload-seen": "", "upload-into": "fixed"},
        "state",
    ),
    "sample list": ("fieldwork/cases/add/", "file", {"do": "upload"}, "reference"),
    "population": ("fieldwork/quotas/{quota}/", "file", {"do": "upload"}, "population"),
    "observed": ("analyses/{analysis}/tables/", "table", {}, "observed"),
    "valuations": ("data/imports/", "file", {}, "respondent"),
}
EVERYTHING = (
    "attribute name,level number,description,key,translation,state,reference,sex,population,mean\n"
    "A,1,a,join.begin,Go,21,r1,Female,5,0.5\nA,2,b,join.begin,Go,12,r2,Male,5,0.4\n"
)


@pytest.mark.parametrize("kind", UPLOADS)
def test_every_kind_of_table_has_a_preview_that_stores_nothing(study, administrator, kind):
    address, name, form, field = UPLOADS[kind]
    address = address.format(quota=study.quotas.get().pk, analysis=analyse(study).pk)
    address = address if address.startswith("/") else f"/studies/pilot/{address}"
    text = CLEAN if kind == "valuations" else EVERYTHING

    def preview(**matches):
        sent = form | {name: upload("t.csv", text), "preview": name} | matches
        return administrator.post(address, sent)

    with CaptureQueriesContext(connection) as queries:
        reply = preview()
    assert reply["Table-Preview"]
    assert "No faults were found" in reply.text
    written = {table for query in queries for table in WRITE.findall(query["sql"])}
    assert written <= {"django_session"}
    assert f"No column holds the {field}" in preview(**{f"{name}:{field}": "none"}).text
