import math
import re

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from elicitation.systems.bundled import bundled_system
from elicitation.valuation import ValuationRow
from scoring.methods.states import ladder_states
from scoring.methods.value_sets import ValueSet, bundled_value_set
from scoring.publishing.views import rates
from tests.scoring.publishing.samples import AWKWARD, at, publish, table, words
from tests.scoring.results.samples import analyse, new_study, result, rows, work

pytestmark = pytest.mark.django_db


def upload(content, name="file.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def test_the_calculator_gives_the_intervals_of_the_analysis(client):
    analysis = analyse(new_study("s", rows(8)), bootstrap=40)
    work()
    address = at(publish(analysis), "calculator")
    [known] = [row for row in result(analysis, 2).content["states"] if row["state"] == "23"]
    for asked in ({"level": ["2", "3"]}, {"states": "2-3"}):
        [row] = table(client.get(address, asked | {"download": "any-state.csv"}))
        assert float(row["lower"]) == known["lower"] < float(row["upper"]) == known["upper"]
    assert "'24' gives Attribute 2 level 4" in words(client.get(address, {"states": "11 24"}))


def test_qalys_take_decimal_commas_and_warn_of_discounting_twice(client, publication):
    asked = {"state1": "21", "years1": "0,75", "state3": "13", "years3": "2", "rate": "3,5 %"}
    page = words(client.get(at(publication, "qalys"), asked))
    present = (0.8 * (1 - 1.035**-0.75) + 0.5 * (1.035**-0.75 - 1.035**-2.75)) / math.log(1.035)
    assert "QALYs 1.600 (95% interval 1.600 to 1.600)" in page
    assert f"Discounted QALYs {present:.3f} (95%" in page
    assert "can count time preference twice" in page
    assert "lasting 10 years" in page


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"state1": "41", "years1": "-1"}, "level 4, but its levels run from 1 to 3. '-1' is not"),
        ({"state1": "21"}, "Give the years too"),
        ({"state1": "21", "years1": "1", "rate": "nan"}, "'nan' is not a number"),
        ({"state1": "dead", "years1": "1", "state2": "11", "years2": "1"}, "No state can follow"),
        ({"rate": ""}, "Give at least one state"),
    ],
)
def test_a_bad_sequence_gets_a_reason_and_no_total(client, publication, asked, said):
    page = words(client.get(at(publication, "qalys"), asked))
    assert said in page
    assert "Result" not in page


def test_a_patient_file_comes_back_with_its_columns_or_with_every_fault(client, publication):
    address = at(publication, "score")
    sent = "id;name;State\r\n007;Zoë;33\r\n008;=1+1;\r\n".encode("cp1252")
    assert table(client.post(address, {"table": upload(sent)})) == [
        {"id": "007", "name": "Zoë", "state": "33", "utility": "-0.200000"},
        {"id": "008", "name": "'=1+1", "state": "", "utility": ""},
    ]
    page = words(client.post(address, {"table": upload("state\n11\n41\n1x\n")}))
    assert "row 3" in page
    assert "row 4" in page
    foreign, matched = "wer,zustand\nA,33\n", {"table:state": "1"}
    page = client.post(address, {"table": upload(foreign), "preview": "table"}).text
    assert "No column holds the state" in page
    (row,) = table(client.post(address, {"table": upload(foreign)} | matched))
    assert row["utility"] == "-0.200000"
    unnamed, codes = "q1,q2\n3,3\n9,1\n", {"table.missing": "9"}
    assert "takes a guess" in client.post(address, {"table": upload(unnamed)} | codes).text
    page = client.post(address, {"table": upload(unnamed), "preview": "table"} | codes).text
    codes |= dict(re.findall(r'name="(table.confirmed)"\s+value="(\w+)"', page))
    scored = table(client.post(address, {"table": upload(unnamed)} | codes))
    assert [row["utility"] for row in scored] == ["-0.200000", ""]


def test_the_files_hold_every_state_at_full_precision(client):
    analysis = analyse(new_study("s", rows(5)), bootstrap=10)
    work()
    publication = publish(analysis, name="Größe/β", version="1.2")
    response = client.get(at(publication, "download", "json"))
    assert response["Content-Disposition"].endswith("gr%C3%B6%C3%9Fe%CE%B2-1-2.json")
    fitted = ValueSet.model_validate_json(result(analysis).value_set)
    assert ValueSet.from_json(response.content).function == fitted.function
    every = table(client.get(at(publication, "download", "csv")))
    states = [a + b for a in "123" for b in "123"]
    assert [row["state"] for row in every] == states
    assert [float(row["utility"]) for row in every] == fitted.score(states).tolist()
    assert float(every[-1]["lower"]) < float(every[-1]["upper"])
    assert client.get(at(publication, "download", "exe")).status_code == 404


def test_an_uploaded_value_set_is_compared_or_refused_with_a_reason(client, publication):
    ours = ValueSet.from_json(publication.value_set)
    harsher = ours.function.model_copy(update={"constant": 0.09})
    other = ours.model_copy(update={"function": harsher, "title": AWKWARD, "cautions": ("Old.",)})
    response = client.post(at(publication, "compare"), {"other": upload(other.to_json())})
    page = words(response)
    assert f"Against {AWKWARD} All 9 states" in page
    assert "Mean difference 0.080 Mean absolute difference 0.080 Within 0.05 11%" in page
    assert "The other value set: Old." in page
    assert response.text.count('src="data:image/svg+xml;base64,') == 2
    huge = harsher.model_copy(update={"constant": 1e300})
    for content, said in [
        (bundled_value_set("hui1").to_json(), "on another system"),
        ("state,utility", "file.csv: This is not a value set"),
        (ours.model_copy(update={"function": huge}).to_json(), "too large to be utilities"),
    ]:
        assert said in words(client.post(at(publication, "compare"), {"other": upload(content)}))


def test_ten_million_states_are_sampled_and_never_listed(client):
    system, truth = bundled_system("clames"), bundled_value_set("clames")
    codes = sorted({system.code(state) for state in ladder_states(system)})
    answers = [ValuationRow("a", "sg", truth.score(code)[0], code) for code in codes]
    analysis = analyse(new_study("s", answers, system))
    work()
    publication = publish(analysis)
    page = words(client.get(at(publication, "compare"), {"with": "clames"}))
    assert "sample of 10,000 states out of 10,240,000" in page
    assert "HUI" not in page
    assert "too many for a table" in words(client.get(at(publication, "downloads")))
    assert client.get(at(publication, "download", "csv")).status_code == 404


def test_a_visitor_who_asks_too_much_waits_and_nobody_else_does(client, publication, monkeypatch):
    monkeypatch.setattr(rates.CostlyPages, "rate", "2/minute")
    address = at(publication, "score")

    def send(**sender):
        return client.post(address, {"table": upload("state\n11\n")}, **sender)

    assert [send().status_code for _ in range(3)] == [200, 200, 429]
    refused = send(HTTP_X_FORWARDED_FOR="192.0.2.9")
    assert "Wait a minute" in refused.text
    assert 0 < int(refused["Retry-After"]) <= 60
    assert client.get(at(publication, "calculator"), {"chart": "any.svg"}).status_code == 429
    assert client.get(address).status_code == 200
    assert send(REMOTE_ADDR="192.0.2.1").status_code == 200
    client.force_login(User.objects.create_user("reader"))
    assert send().status_code == 200
