from functools import partial

import pandas as pd
import pyreadstat
import pytest
from python_calamine import CalamineWorkbook

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.columns import CodedText, Column, codebook
from elicitation.tables.fields import Field
from elicitation.tables.numbers import Number
from elicitation.tables.reader import read_table
from elicitation.tables.writer import FORMATS, stream_csv, write_table

COLUMNS = (Column("who", "Respondent"), Column("value", "Utility", "number", "1 is full health"))
TEXTS = ["=1+1", "'=x", '="1"', "-1", "@a", "007", "NA", "'NA", "é或", 'a,"b"\nc', "<r>&</r>"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_text_and_numbers_come_back_exactly(tmp_path, suffix):
    rows = [(text, -(0.1 + 0.2) / 10**i) for i, text in enumerate(TEXTS)] + [("x", None)]
    assert write_table(tmp_path / f"t{suffix}", COLUMNS, iter(rows)) == len(rows)
    table = read_table(tmp_path / f"t{suffix}", (Field("who"), Field("value", Number())))
    assert [tuple(record.values.values()) for record in table.records] == rows


def test_a_csv_guards_formulas_and_leaves_negative_numbers_alone():
    content = b"".join(stream_csv(COLUMNS, [("=1+1", -0.39), ("007", None)]))
    assert content == b"\xef\xbb\xbfwho,value\r\n'=1+1,-0.39\r\n007,\r\n"


def test_a_csv_streams_without_reading_all_its_rows():
    rows = iter([("a", 1)] * 5000)
    next(stream_csv(COLUMNS, rows))
    assert len(list(rows)) == 4000


def test_a_workbook_has_typed_cells_and_a_codebook(tmp_path):
    write_table(tmp_path / "t.xlsx", COLUMNS, [("=1+1", -0.39), ("007", 1)])
    book = CalamineWorkbook.from_path(tmp_path / "t.xlsx")
    assert book.get_sheet_by_name("Data").to_python()[1:] == [["=1+1", -0.39], ["007", 1]]
    codebook = book.get_sheet_by_name("Codebook").to_python()
    assert codebook[2] == ["value", "number", "Utility", "1 is full health"]


def test_stata_and_spss_files_are_labelled(tmp_path):
    for suffix in ("dta", "sav"):
        write_table(tmp_path / f"t.{suffix}", COLUMNS, [("007", -0.39)])
    with pd.read_stata(tmp_path / "t.dta", iterator=True) as stata:
        assert stata.variable_labels() == {"who": "Respondent", "value": "Utility"}
        assert stata.read().to_numpy().tolist() == [["007", -0.39]]
    assert pyreadstat.read_sav(tmp_path / "t.sav")[1].column_labels == ["Respondent", "Utility"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, suffix):
    def rows():
        yield from [("a", 1)] * 1500
        raise KeyboardInterrupt

    path = tmp_path / f"t{suffix}"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table(path, COLUMNS, rows())
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.parametrize(
    ("name", "rows", "message"),
    [
        ("t.xlsx", [("a", 1)] * 3, "at most 2 rows"),
        ("t.xlsx", [("a" * 32_768, 1)], "Row 1, column 'who' is longer"),
        ("t.sav", [("é" * 16_384, 1)], "32,767 bytes"),
        ("t.pdf", [], "names no format"),
        ("nowhere/t.csv", [], "there is no folder"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, monkeypatch, name, rows, message):
    monkeypatch.setattr(limits, "MAX_SHEET_ROWS", 2)
    with pytest.raises(InputError, match=message):
        write_table(tmp_path / name, COLUMNS, rows)
    assert not list(tmp_path.iterdir())


def test_coded_answers_have_value_labels_in_stata_and_spss(tmp_path):
    columns = (
        Column("sex", codes=("Féminin", "Masculin")),
        Column("health", kind="integer", codes=("Bad", "Good")),
        Column("censored", kind="boolean"),
    )
    rows = [("Masculin", 1, True), ("Homme", 2, False), (None, None, None)]
    for suffix, read in (("dta", pyreadstat.read_dta), ("sav", pyreadstat.read_sav)):
        write_table(tmp_path / f"t.{suffix}", columns, rows)
        frame, about = read(tmp_path / f"t.{suffix}")
        assert frame.fillna(-1).to_numpy().tolist() == [[2, 1, 1], [3, 2, 0], [-1, -1, -1]]
        assert about.variable_value_labels == {
            "sex": {1: "Féminin", 2: "Masculin", 3: "Homme"},
            "health": {1: "Bad", 2: "Good"},
            "censored": {0: "No", 1: "Yes"},
        }
    assert pd.read_stata(tmp_path / "t.dta").iloc[0].tolist() == ["Masculin", "Bad", "Yes"]


def test_explicit_codes_are_kept_whatever_their_order_or_wording(tmp_path):
    columns = (
        Column("home", codes={7: "Town", 2: "City"}),
        Column("health", kind="integer", description="Today.", codes={5: "Bad", 1: "Good"}),
    )
    rows = [("Town", 5), (2, 1), (CodedText(2, "Big city"), None), ("Farm", 1)]
    for suffix, read in (("dta", pyreadstat.read_dta), ("sav", pyreadstat.read_sav)):
        write_table(tmp_path / f"t.{suffix}", columns, rows)
        frame, about = read(tmp_path / f"t.{suffix}")
        assert frame.fillna(-1).to_numpy().tolist() == [[7, 5], [2, 1], [2, -1], [8, 1]]
        assert about.variable_value_labels == {
            "home": {7: "Town", 2: "City", 8: "Farm"},
            "health": {5: "Bad", 1: "Good"},
        }
    for suffix, read in (("csv", pd.read_csv), ("xlsx", partial(pd.read_excel, engine="calamine"))):
        write_table(tmp_path / f"t.{suffix}", columns, rows)
        assert list(read(tmp_path / f"t.{suffix}").home) == ["Town", "City", "Big city", "Farm"]
    assert [row[3] for row in codebook(columns)] == [
        "Codes in Stata and SPSS: 7 = Town; 2 = City",
        "Today. Codes: 5 = Bad; 1 = Good",
    ]


@pytest.mark.parametrize("letter", ["a", "或", "ب", "😀"])
def test_long_text_in_any_script_reaches_stata_and_spss(tmp_path, letter):
    columns = [Column(name) for name in ("comment_one", "comment_two", "comment", "short")]
    rows = [[letter * 2000, letter * 2046, "a" * 2045, "x"], ["", "é", letter * 684, "y"]]
    for suffix in ("dta", "sav"):
        write_table(tmp_path / f"t.{suffix}", columns, rows)
    assert pd.read_stata(tmp_path / "t.dta").to_numpy().tolist() == rows
    frame, _ = pyreadstat.read_sav(tmp_path / "t.sav")
    assert frame.to_numpy().tolist() == rows
    assert list(frame) == [column.name for column in columns]


@pytest.mark.parametrize("suffix", FORMATS)
def test_two_columns_never_share_a_heading(tmp_path, suffix):
    columns = [Column(name) for name in ("age", "Age", "age_2", "age")]
    write_table(tmp_path / f"t{suffix}", columns, [list("abcd")])
    names = [row[0] for row in codebook(columns)]
    assert names == ["age", "Age_3", "age_2", "age_4"]
    (record,) = read_table(tmp_path / f"t{suffix}", list(map(Field, names))).records
    assert list(record.values.values()) == list("abcd")
    assert b"age,Age_3,age_2,age_4" in b"".join(stream_csv(columns, []))
