import csv
import html
import io
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.models.functions import Now
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from elicitation.fieldwork.actions.starting import start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.studies.actions import create_study
from elicitation.systems.system import Attribute, System
from elicitation.valuation import ValuationRow
from scoring.methods.exhibits.chart import Chart, Layer
from scoring.methods.registry import MODELS
from scoring.methods.value_sets import ValueSet
from scoring.results.actions.analyses import set_target_width
from scoring.results.actions.refitting import refit_due_studies
from scoring.results.drawing import draw
from scoring.results.urls import urlpatterns
from scoring.results.views import live
from tests.scoring.publishing.samples import AT_10, AT_90, asking_study
from tests.scoring.publishing.samples import interview as sit
from tests.scoring.results.samples import analyse, bring, new_study, rows, work
from tests.support.sittings import CONSENT, Sitting, in_order, protocol
from tests.support.staff import client_of, member

pytestmark = pytest.mark.django_db

POSTS = {
    "remove-analysis",
    "analysis-option",
    "analysis-target",
    "add-outside-table",
    "remove-outside-table",
    "cancel-job",
    "resume-job",
    "resume-refits",
}
QUERIES = {
    "study": 12,
    "answers": 8,
    "analyses": 11,
    "analysis": 11,
    "analysis-respondents": 11,
    "analysis-validation": 12,
    "analysis-uncertainty": 11,
    "analysis-subgroups": 11,
    "analysis-attributes": 11,
}
AWKWARD = r"$\frac{$ <b>x</b> & =1"


@pytest.fixture
def study():
    return new_study("s", rows(6, noise=0, duration=10))


@pytest.fixture
def analysis(study):
    made = analyse(study)
    work()
    return made


@pytest.fixture
def analyst(study):
    return client_of(member(study, "analyst"))


def address(route, analysis, table=0):
    needs = next(p for p in urlpatterns if p.name == route).pattern.converters
    known = {"slug": analysis.study.slug, "number": analysis.pk, "table": table, "kind": 1}
    return reverse(route, kwargs={name: known[name] for name in needs})


def words(response):
    assert response.status_code == 200
    return " ".join(html.unescape(strip_tags(response.text.replace("<", " <"))).split())


def table_of(client, page, name, **query):
    response = client.get(page, {"download": f"{name}.csv", **query})
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def stamp_of(response):
    return {"If-None-Match": '"{}"'.format(re.search(r'data-stamp="(.*?)"', response.text)[1])}


@pytest.mark.parametrize("role", ["administrator", "analyst", "interviewer", "facilitator", None])
def test_every_route_is_open_to_those_who_read_results_and_to_nobody_else(analysis, role):
    client = client_of(member(analysis.study, role))
    table = analysis.study.outside_tables.create(name="t", means=[["22", 0.7]])
    for route in [pattern.name for pattern in urlpatterns]:
        page, method = address(route, analysis, table.pk), "post" if route in POSTS else "get"
        response = getattr(client, method)(page)
        if role in ("administrator", "analyst"):
            assert response.status_code == (302 if route in POSTS else 200), route
        elif role and route == "study":
            assert response.url == "/studies/s/interviews/"
        else:
            assert response.status_code == (403 if role else 404), route
        assert getattr(Client(), method)(page).url.startswith("/sign-in/")
        assert route not in POSTS or client.get(page).status_code == 405


def test_an_analysis_cannot_be_reached_through_another_study(analysis, analyst):
    other = analyse(new_study("other", rows(2)))
    for route in [p.name for p in urlpatterns if "number" in p.pattern.converters]:
        page = address(route, other).replace("/other/", "/s/")
        assert (analyst.post if route in POSTS else analyst.get)(page).status_code == 404


def test_a_pages_queries_do_not_grow_with_the_study(analysis, analyst):
    def queries(route):
        with CaptureQueriesContext(connection) as made:
            analyst.get(address(route, analysis))
        return len(made)

    for _ in range(2):
        assert {route: queries(route) for route in QUERIES} == QUERIES
        bring(analysis.study, rows(20, 6, duration=10))
        analyse(analysis.study, "loglinear")
        work()


def test_a_poll_costs_one_query_until_something_changes(
    analysis, analyst, django_assert_num_queries
):
    shown = stamp_of(analyst.get("/studies/s/"))
    with django_assert_num_queries(1):
        assert analyst.get("/studies/s/", headers=shown).status_code == 304
    bring(analysis.study, rows(1, 6, duration=10))
    refit_due_studies()
    assert "Imported respondents 7" in words(analyst.get("/studies/s/", headers=shown))


def test_a_stamp_serves_only_its_own_session_and_not_for_long(analysis, analyst, monkeypatch):
    shown = stamp_of(analyst.get("/studies/s/"))
    outsider = client_of(member(analysis.study, None))
    assert outsider.get("/studies/s/", headers=shown).status_code == 404
    analysis.study.members.all().delete()
    monkeypatch.setattr(live, "STAMP_LIFE", -1)
    assert analyst.get("/studies/s/", headers=shown).status_code == 404


def test_a_page_says_when_the_worker_has_fallen_behind(analysis, analyst):
    shown = stamp_of(analyst.get("/studies/s/"))
    bring(analysis.study, rows(1, 6))
    analysis.study.changes.update(created_at=Now() - timedelta(minutes=1))
    assert "These results are behind" in words(analyst.get("/studies/s/", headers=shown))


def test_the_first_page_has_the_parameters_and_each_states_mean(analysis, analyst):
    page = words(analyst.get("/studies/s/"))
    assert "Attribute 1, level 3 0.7000" in page
    assert "33 6 −0.200 0.000 100%" in page


def test_with_too_little_data_the_page_says_what_is_missing():
    study = new_study("few", [row for row in rows(2) if row.state[0] != "3"])
    work()
    page = words(client_of(member(study, "analyst")).get("/studies/few/"))
    assert re.search(r"The fit cannot be made yet\. .*Attribute 1", page)


def test_a_failing_fit_leaves_the_last_good_one_marked_as_old(analysis, analyst):
    bring(analysis.study, rows(4, 6, duration=5))
    work()
    page = words(analyst.get("/studies/s/"))
    assert re.search("different durations.* Old .*Respondents used 6 ", page)
    assert "Does the duration matter?" in words(analyst.get("/studies/s/answers/"))
    saved = ValueSet.from_json(analyst.get(address("analysis-value-set", analysis)).content)
    assert saved.score(["23"])[0] == pytest.approx(0.3)
    assert "old result" in saved.cautions[-1]


def test_interviews_are_followed_from_started_to_used_and_by_subgroup():
    gambles = {"kind": "gamble", "states": in_order("2", "3")}
    pet = {"name": "pet", "type": "choice", "text": "Which pet?", "options": ["Cat", "Dog"]}
    system = System.from_counts([3]).model_dump()
    plan = protocol(CONSENT, gambles, {"kind": "questions", "questions": [pet]}, system=system)
    study = create_study(slug="asked", protocol=plan, by=None)
    user = member(study, "administrator")
    client, analysis = client_of(user), analyse(study, **{"exclude-one-value": "yes"})
    work()
    assert "There are no answers yet" in words(client.get("/studies/asked/"))
    at_90, at_10 = ("accept", "refuse", "same"), ("accept", "same")
    for consent, choices, answer in [
        (True, at_90 + at_10, 1),
        (True, at_10 + at_90, 2),
        (True, at_10 + at_10, 1),
        (True, at_90 + at_90, None),
        (True, (), None),
        (False, (), None),
    ]:
        interview = start_interview(study=study, mode="guided", by=user, seed=1)
        sitting = Sitting(replay_of(interview)).do("answer", answer=consent).choose(*choices)
        if answer:
            sitting.do("answer", answer=answer).do("confirm")
        sent = {"events": sitting.sent}
        client.post(f"/api/v1/interviews/{interview.pk}/events", sent, "application/json")
    work()
    page = words(client.get("/studies/asked/"))
    assert "Complete 3 Unfinished 2 Refused 1" in page
    assert "Respondents used 2 Excluded 1 Unfinished, not used 1" in page
    assert re.search("Gave the states one value 1 .* Interview not finished 1 ", page)
    people = address("analysis-respondents", analysis)
    assert [row["remaining"] for row in table_of(client, people, "flow")] == list("65422")
    assert [row["used"] for row in table_of(client, people, "rules")] == ["2", "4"]
    groups = table_of(client, address("analysis-subgroups", analysis), "subgroups-1")
    assert [row["group"] for row in groups] == ["Cat", "Dog"]
    assert [float(row["pits_state"]) for row in groups] == pytest.approx([0.1, 0.9])


def test_a_healthy_years_equivalent_is_shown_in_years(analysis, analyst):
    bring(analysis.study, [ValuationRow(f"p{n}", "hye", n / 10, "22", duration=20) for n in (4, 5)])
    work()
    (row,) = table_of(analyst, "/studies/s/answers/", "states-hye")
    assert (float(row["h"]), float(row["std_error"])) == pytest.approx((9, 1))


@pytest.mark.parametrize("model", MODELS)
def test_every_option_of_every_model_is_in_its_form_and_survives_saving(analyst, study, model):
    page = f"/studies/s/analyses/new/?model={model}"
    form = analyst.get(page).context["form"]
    assert set(form.fields) == {"name", *(option.name for option in MODELS[model].options)}
    shown = {field.name: field.value() for _, fields in form.sections() for field in fields}
    analyst.post(page, {k: v for k, v in shown.items() if v} | {"name": "Mine"})
    assert study.analyses.get().options == {o.name: o.default for o in MODELS[model].options}


def test_an_analysis_is_edited_refitted_and_removed_in_forms(analysis, analyst):
    page = address("analysis-settings", analysis) + "?model=tobit"
    assert "cannot be 'low'" in words(analyst.post(page, {"name": "New", "floor": "low"}))
    saved = analyst.post(page, {"name": "New", "floor": "-0,5", "constant": "on"}, follow=True)
    assert re.search("floor=-0.5 · constant=yes.* Old ", words(saved))
    removal = address("remove-analysis", analysis)
    assert "keeps at least one" in words(analyst.post(removal, follow=True))
    analyse(analysis.study, "loglinear")
    assert "Removed “New”" in words(analyst.post(removal, follow=True))
    assert analysis.study.valuations.count() == 48


def test_any_state_typed_gets_an_interval_once_the_bootstrap_is_done(analysis, analyst):
    bring(analysis.study, rows(10, 6, duration=10))
    page = address("analysis-uncertainty", analysis)
    analyst.post(address("analysis-option", analysis), {"option": "bootstrap", "value": "50"})
    analyst.post(address("analysis-target", analysis), {"width": "0,004"})
    refit_due_studies()
    assert "The bootstrap: waiting for the worker" in words(analyst.get(page))
    work()
    state, dead = table_of(analyst, page, "any-state", states="2,3 dead")
    assert float(state["lower"]) < float(state["utility"]) < float(state["upper"])
    assert (float(state["utility"]), dead["upper"]) == (pytest.approx(0.3, abs=0.02), "0.0")
    assert "levels run from 1 to 3" in words(analyst.get(page, {"states": "24"}))
    now = float(table_of(analyst, page, "precision")[-1]["mean_width"])
    needed = re.search(r"needed in all ([\d,]+)", words(analyst.get(page)))[1]
    assert int(needed.replace(",", "")) == pytest.approx(16 * (now / 0.004) ** 2, abs=1)


def test_a_table_from_elsewhere_is_checked_against_the_function(analysis, analyst):
    def upload(content):
        file = SimpleUploadedFile("there.csv", content)
        return words(
            analyst.post(address("add-outside-table", analysis), {"table": file}, follow=True)
        )

    assert "levels run from 1 to 3" in upload(b"state,observed\n29,0.5\n")
    assert not analysis.study.outside_tables.exists()
    page = upload(b"State;Mean\n22;0,8\n33;-0,5\n")
    assert "States 2 Mean error −0.100 MAE 0.200 RMSE 0.224" in page


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.sweep
def test_every_chart_has_its_table_and_downloads_and_peoples_text_stays_text():
    levels = ("a", "b", "c")
    attributes = Attribute(name=AWKWARD, levels=levels), Attribute(name="痛み\x01", levels=levels)
    valuations = rows(3, levels=True, interviewer=AWKWARD) + rows(
        3, 3, levels=True, interviewer="_b"
    )
    valuations += rows(6, noise=0.1, occasion="retest")
    study = new_study("s", valuations, System(name="s", attributes=attributes))
    analysis = analyse(study, "maut-mean", AWKWARD, bootstrap="10")
    set_target_width(analysis=analysis, width=0.05, by=None)
    work()
    client, drawn = client_of(member(study, "analyst")), {}
    for route in QUERIES:
        page = address(route, analysis)
        response = client.get(page)
        assert "<b>x" not in response.text
        for exhibit in response.context["exhibits"]:
            if exhibit.chart and exhibit.name not in drawn:
                assert table_of(client, page, exhibit.name)
                svg = client.get(page, {"download": f"{exhibit.name}.svg"}).content
                drawn[exhibit.name] = "\n".join(ElementTree.fromstring(svg).itertext())
    assert {"u1-u2", "mapping", "weights", "range", "retest", "precision", "errors"} < set(drawn)
    assert AWKWARD in drawn["subgroups-1"].splitlines()
    png = client.get(address("analysis", analysis), {"download": "function.png"})
    assert png.content.startswith(b"\x89PNG")
    assert client.get("/studies/s/", {"download": "nothing.svg"}).status_code == 404


def test_charts_drawn_at_once_equal_charts_drawn_in_turn():
    charts = [Chart("$x$", "y", [Layer("dots", [0, 1], [0, n])]) for n in range(4)]
    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(draw, charts, ["svg"] * 4))
    assert together == [draw(chart, "svg") for chart in charts]


def test_a_subgroup_that_cannot_be_fitted_shows_its_people_and_the_reason():
    study = asking_study()
    client, analysis = client_of(member(study, "analyst")), analyse(study, "random-effects")
    for pet in (1, 1, 2):
        sit(study, (*AT_90, *AT_10), pet=pet)
    work()
    page = address("analysis-subgroups", analysis)
    groups = [(x["group"], x["people"], x["used"]) for x in table_of(client, page, "subgroups-1")]
    assert groups == [("Cat", "2", "2"), ("Dog", "1", "")]
    assert "No fit for “Dog”. A random intercept needs at least two" in words(client.get(page))
