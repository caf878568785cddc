import csv

import pytest

from elicitation.errors import InputError
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.fieldwork.queries.valuations import valuation_rows
from elicitation.interviews.actions.importing import import_valuations
from elicitation.valuation import ValuationRow
from tests.support.staff import client_of, member


def test_the_trail_shows_each_offer_and_keeps_text_as_text(interview, interviewer, sitting, send):
    send(sitting.choose("same").do("answer", answer="<script>alert(1)</script>").sent)
    page = client_of(interviewer).get(interview.get_absolute_url()).text
    assert "90% full health, else death, or the state for certain" in page
    assert "Value 0.900" in page
    assert "&lt;script&gt;alert(1)" in page


def test_one_click_starts_an_interview_and_a_link_is_only_made_by_post(study, interviewer):
    client, address = client_of(interviewer), "/studies/pilot/interviews/start/"
    assert client.get(address).status_code == 405
    assert client.post(address).url == f"/interview/#{study.interviews.get().pk}"
    page = client.post(address, {"mode": "self"}).text
    assert f"/interview/#{study.interviews.get(mode='self').pk}." in page


def test_the_list_costs_the_same_however_long(study, interviewer, django_assert_max_num_queries):
    for _ in range(20):
        start_interview(study=study, mode="guided", by=interviewer)
    client = client_of(interviewer)
    with django_assert_max_num_queries(10):
        assert "20 interviews" in client.get("/studies/pilot/interviews/").text


def test_the_export_says_what_was_shown_in_which_order_language_and_side(
    study, interview, sitting, send
):
    send(sitting.choose("accept", "accept", "accept", "same").sent)
    response = client_of(member(study, "analyst")).get("/studies/pilot/valuations.csv")
    rows = csv.DictReader(b"".join(response).decode("utf-8-sig").splitlines())
    names = ("state", "value", "form", "amount", "order", "language", "side", "protocol_version")
    side = interview.plan["offer_side"]
    assert [tuple(row[name] for name in names) for row in rows] == [
        ("2214", "0.9", "", "90.0", "2", "en", side, "1"),
        ("6548", "-0.1", "sg", "10.0", "3", "en", side, "1"),
    ]


def test_an_import_comes_back_whole_and_is_harmless_to_repeat(study):
    rows = [
        ValuationRow("007", "tto", -0.4, "6548", form="mvh", raw_value=-2 / 3, flags=("a", "b")),
        ValuationRow("é\t\\N", "vas", 62, attribute=1, level=2, weight=0.5, duration=10),
    ]
    assert import_valuations(study=study, rows=rows, name="a.csv", by=None)
    assert not import_valuations(study=study, rows=rows[::-1], name="b.csv", by=None)
    assert list(valuation_rows(study, live=False)) == rows
    assert not list(valuation_rows(study, live=True))


def test_a_studys_own_export_cannot_be_counted_twice(study, interview):
    rows = [ValuationRow(interview.code, "sg", 0.5, "2214")]
    with pytest.raises(InputError, match="twice"):
        import_valuations(study=study, rows=rows, name="export.csv", by=None)
    assert not study.imports.exists()
