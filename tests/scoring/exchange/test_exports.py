import io
from random import Random

import pandas as pd
import pyreadstat
import pytest

from designer.rehearsing.playing import mild_truth
from designer.simulation.logs import batches
from designer.simulation.person import Person
from elicitation.fieldwork.actions.cases import add_cases, start_for_case
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.fieldwork.queries.valuations import valuation_rows
from elicitation.fieldwork.sample_list import Listed
from elicitation.interviews.queries.log import replay_of
from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study
from elicitation.sync.actions.recording import record_events
from elicitation.tables import limits
from elicitation.valuation import ValuationRow
from scoring.exchange.actions.withdrawing import withdraw
from scoring.exchange.export_request import FORMATS
from scoring.tables.fits import fit_table
from scoring.tables.valuations import read_valuations
from tests.scoring.results.samples import analyse, bring, result, work
from tests.support.panels import FIRST, Room
from tests.support.staff import client_of, member
from tests.support.transfers import SECRET, people_of, rows_in

PAGE = "/studies/pilot/data/"


def export(client, table, suffix=".csv", page=PAGE, **more):
    return client.post(page, {"table": table, "suffix": suffix} | more).getvalue()


def test_every_format_read_back_gives_the_workers_fit_to_the_last_bit(study, analyst):
    worse = {"form": "sg", "raw_value": -1 / 3, "censored": True, "duration": 10}
    bring(
        study,
        [
            ValuationRow("007", "sg", -0.25, "22", weight=1 / 3, **worse),
            ValuationRow("NA", "sg", 0.1 + 0.2, "21", weight=2, duration=10),
            ValuationRow("=Zoë", "sg", 0.7, "12", flags=("misplaced",), duration=10),
            ValuationRow("7", "sg", 0.9, "12", weight=0, duration=10),
        ],
    )
    analysis = analyse(study, raking="yes", drop_misplaced="yes")
    work()
    fitted = result(analysis, live=False).summary
    assert {each["respondent"] for each in fitted["respondents"]["excluded"]} == {"=Zoë", "7"}
    for suffix in FORMATS:
        file = io.BytesIO(export(analyst, "valuations", suffix))
        again = fit_table(file, study.system, "ols", analysis.options, print)
        assert again.summary() == fitted, suffix


@pytest.mark.parametrize("name", ["torrance", "hui2-maut", "composite-tto", "gafni"])
def test_every_kind_of_task_is_exported_and_read_back_as_it_is_stored(db, name):
    study = create_study(slug="pilot", protocol=load_protocol(name), by=None)
    guide = member(study, "administrator")
    interview = start_interview(study=study, mode="guided", by=guide, seed=1, simulated=True)
    person = Person(study.system, mild_truth(study.system), Random(1))
    for batch in batches(person, replay_of(interview)):
        receipt = record_events(interview=interview, batch=batch)
    assert receipt.status == "complete"
    client = client_of(guide)
    again = read_valuations(io.BytesIO(export(client, "valuations", ".dta")), study.system)
    assert (again.rows, again.missing) == (list(valuation_rows(study, live=False)), 0)
    trail = rows_in(export(client, "choices"))
    assert len(trail) == interview.events.count()
    assert all(row["amount"] for row in trail if row["event"] == "choose")
    assert all(row["card_order"] for row in trail if row["event"] == "place")
    (row,) = rows_in(export(client, "respondents"))
    assert (row["interviewer"], row["simulated"]) == ("administrator", "1")


def test_a_panels_seats_are_exported_like_other_interviews(db):
    room = Room()
    (phone,) = room.seat(1)
    room.go("answer", FIRST)
    phone.value(FIRST, 90).sync()
    client = client_of(member(room.study, "analyst"))
    trail = rows_in(export(client, "choices", page="/studies/rooms/data/"))
    assert "go" in [row["event"] for row in trail]
    assert (trail[-1]["choice"], trail[-1]["amount"]) == ("same", "90.0")


def test_respondents_have_their_answers_and_raking_weights(study, analyst):
    bring(study, [ValuationRow("007", "sg", 0.5, "22", weight=3)])
    rows = {row["respondent"]: row for row in rows_in(export(analyst, "respondents"))}
    first, *_, man = (rows[person.code] for person in people_of(study))
    # Half of four people is two: shared among three women, and all on the one man.
    assert float(first["raking_weight"]) == pytest.approx(2 / 3)
    assert float(man["raking_weight"]) == pytest.approx(2)
    wanted = {"disposition": "complete", "valuations": "3", "age": "30.0", "sex": "Female"}
    wanted |= {"mode": "self", "mode_2": "-2.5", "with_2": "4"}
    assert {name: first[name] for name in wanted} == wanted
    assert man["mode_2"] == ""
    assert (rows["007"]["disposition"], rows["007"]["weight"]) == ("imported", "3.0")


def test_the_trail_has_every_tap_with_its_offer_order_side_and_language(study, analyst):
    person = people_of(study)[0]
    rows = [r for r in rows_in(export(analyst, "choices")) if r["respondent"] == person.code]
    assert [int(row["number"]) for row in rows] == list(range(1, person.events.count() + 1))
    gamble = [row for row in rows if row["state"] == "21"]
    assert [(row["event"], row["choice"], row["undone"]) for row in gamble] == [
        ("choose", "refuse", "1"),
        ("undo", "", "0"),
        ("choose", "accept", "0"),
        ("choose", "same", "0"),
    ]
    valued = rows_in(export(analyst, "valuations"))[0]
    for name in ("respondent", "state", "amount", "order", "side", "language"):
        assert gamble[-1][name] == valued[name] != ""
    assert gamble[-1]["seconds"] == "1.0"


@pytest.mark.parametrize("table", ["respondents", "choices"])
def test_each_table_is_labelled_in_every_format_as_its_codebook_says(analyst, table):
    book = rows_in(export(analyst, table, free_text="on", codebook=""))
    labels = {row["column"]: row["label"] for row in book}
    plain = rows_in(export(analyst, table, free_text="on"))
    assert list(plain[0]) == list(labels)
    assert all(labels.values())
    for suffix, read in ((".dta", pyreadstat.read_dta), (".sav", pyreadstat.read_sav)):
        frame, about = read(io.BytesIO(export(analyst, table, suffix, free_text="on")))
        assert (about.column_names_to_labels, len(frame)) == (labels, len(plain))
        assert (frame == SECRET).sum().sum() == 4
    workbook = io.BytesIO(export(analyst, table, ".xlsx", free_text="on"))
    sheets = pd.read_excel(workbook, None, engine="calamine")
    assert list(sheets["Codebook"]["label"]) == list(labels.values())
    assert (sheets["Data"] == SECRET).sum().sum() == 4


def test_free_text_and_contact_details_go_out_only_when_asked_for(study, analyst, administrator):
    listed = Listed("A1", None, {"name": "Ada", "phone": "0113 496 0000"})
    (case,) = add_cases(study=study, listed=[listed], by=None)
    start_for_case(case=case, by=None)
    for table in ("valuations", "respondents", "choices"):
        content = export(administrator, table)
        assert b"Mill Lane" not in content
        assert b"0113 496" not in content
    assert f"'{SECRET}" in [r["response"] for r in rows_in(export(analyst, "choices", free_text=1))]
    asked = {"table": "respondents", "suffix": ".csv", "contact_details": "on"}
    assert analyst.post(PAGE, asked).status_code == 403
    last = rows_in(administrator.post(PAGE, asked).getvalue())[-1]
    assert (last["case_reference"], last["contact_phone"]) == ("A1", "0113 496 0000")
    assert "remarks" not in last


def test_a_withdrawn_respondent_is_only_counted(study, analyst):
    person = people_of(study)[0]
    withdraw(interview=person, by=None)
    for table in ("valuations", "choices"):
        assert person.code.encode() not in export(analyst, table)
    row = rows_in(export(analyst, "respondents", free_text="on"))[0]
    filled = {name: text for name, text in row.items() if text}
    assert filled == {"respondent": person.code, "disposition": "withdrawn", "simulated": "0"}


def test_every_export_is_audited_with_what_it_held(study, analyst):
    analyst.get("/studies/pilot/valuations.csv")
    export(analyst, "choices", ".sav", free_text="on")
    entries = study.audit.filter(action="Exported data", by__username="analyst").order_by("pk")
    assert [entry.detail for entry in entries] == [
        "pilot-test-valuations.csv",
        "pilot-test-choices.sav, with free text",
    ]


def test_each_mode_exports_its_own_data(analyst):
    assert len(rows_in(export(analyst, "valuations"))) == 12
    for table in ("valuations", "respondents", "choices"):
        assert rows_in(export(analyst, table, page=f"{PAGE}?mode=live")) == []
        for suffix in FORMATS:
            assert b"<html" not in export(analyst, table, suffix, page=f"{PAGE}?mode=live")


def test_a_table_too_long_for_a_workbook_is_refused_before_any_work(study, analyst, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_ROWS", 11)
    assert b"holds at most 11 rows" in export(analyst, "valuations", ".xlsx")
    assert not study.exports.exists()
