import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from designer.drafting.documents import analysis_key
from designer.urls import urlpatterns
from tests.support.staff import client_of, member


@pytest.fixture
def addresses(short):
    short.add("questions")
    short.open("design-add-question", "questions")(name="pets", text="Pets?", type="text")
    known = {"slug": "short", "name": "pets", "code": "en", "number": 1}
    known["key"] = analysis_key(short.document["analyses"][0])
    found = {}
    for route in urlpatterns:
        known["section"] = "questions" if "question" in route.name else "gambles"
        given = {name: known[name] for name in route.pattern.converters}
        found[route.name] = reverse(route.name, kwargs=given)
    return found


def test_every_design_page_of_a_study_is_for_administrators_alone():
    """tests/routes holds each route to its roles."""
    roles = {tuple(route.callback.roles) for route in urlpatterns if route.name != "new-study"}
    assert roles == {("administrator",)}


def test_an_administrator_opens_every_page_and_opening_writes_nothing(short, addresses):
    client = client_of(member(short.study, "administrator"))
    with CaptureQueriesContext(connection) as queries:
        statuses = {name: client.get(address).status_code for name, address in addresses.items()}
    assert {name: status for name, status in statuses.items() if status != 200} == {
        "set-intake": 405,
        "design-move-section": 405,
        "design-move-question": 405,
        "design-rehearsal-cancel": 405,
        "design-rehearsal-chart": 404,
    }
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_an_empty_form_breaks_no_page(short, addresses):
    for name, address in sorted(addresses.items(), key=lambda item: "remove" in item[0]):
        assert short.client.post(address, {}).status_code in (200, 302, 400, 405), name
    assert short.study.versions.count() == 1


def test_peoples_text_stays_text(short):
    markup = "</script><b id=x>"
    short.open("design-section", "consent")(title=markup, text=markup)
    short.open("design-languages")(name=markup, code="de")
    pages = [("design",), ("design-preview",), ("design-texts", "de"), ("design-publish",)]
    for page in pages:
        text = short.get(*page).text
        assert "b id=x" in text
        assert "<b id=x" not in text
