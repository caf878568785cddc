import io
import zipfile

import pandas as pd
import pyreadstat
import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.cells import one_of
from elicitation.tables.fields import Field
from elicitation.tables.findings import TableError
from elicitation.tables.numbers import Number
from elicitation.tables.previews import ColumnMatching
from elicitation.tables.reader import read_table

FIELDS = (
    Field("group", aliases=("age group",), required=True, if_missing="refuse"),
    Field("share", Number(-1, 2), required=True, if_missing="skip"),
)
CLEAN = "group,share\nÂgés,0.25\nJeunes,-0.75\n"
EXPECTED = [{"group": "Âgés", "share": 0.25}, {"group": "Jeunes", "share": -0.75}]


def upload(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def values(source, fields=FIELDS, **options):
    return [record.values for record in read_table(source, fields, **options).records]


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
    return file


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " ", ", ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n,\n")),
        f"```csv\n{CLEAN}```\n",
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Group, share and more\n\n Age  Group ;SHARE (of all)\nÂgés;0,25\nJeunes;−0,75",
        ',group,share\n0,Âgés,"0,25"\n1,Jeunes,-0.75\n',
        '"group" "share"\n"1" "Âgés" 0.25\n"2" "Jeunes" -0.75\n',
        "share,group\n0.25,A\u0302ge\u0301s\nshare,group\n-0.75,Jeunes\n",
    ],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(content):
    assert values(upload(content)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Très âgé, à côté", "cp1252"),
        ("Вы ходите без посторонней помощи и не устаёте", "cp1251"),
        ("Często odczuwasz ból i nie możesz wstać z łóżka", "cp1250"),
        ("我四处走动有一点困难", "gbk"),
        ("나는 걷는 데 다소 지장이 있다", "cp949"),
        ("歩き回るのに少し問題があります", "cp932"),
    ],
)
def test_a_code_page_is_found_and_noted(text, page):
    table = read_table(upload(f"group;share\n{text};1\n".encode(page)), FIELDS)
    assert table.records[0].values["group"] == text
    assert page in table.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        ("group,share\n", "no rows below"),
        ("group,size\na,1\n", "No column holds the share.*'group', 'size'"),
        ("group,share,Share\na,1,0\n", "'share' and 'Share' could each be"),
        ("group,share\na,1\nb,0,75\n", "row 3: 'b,0,75' has 3 cells"),
        ("group,share,note\na,1,\nb,0,75,\n", "row 3: 'b,0,75,' has 4 cells"),
        ('group,share,note\na,1,"open\nb,1,\n', "Row 2 has a quotation mark"),
        (CLEAN.encode() + b"caf\xe9,1\n", "Line 4 has a character"),
        (b"PK\x03\x04 cut short", "workbook is damaged"),
        (b"<stata_dta> cut short", "Stata file is damaged"),
        (b"$FL2 cut short", "SPSS file is damaged"),
        (b"%PDF-1.7", "not a table"),
    ],
)
def test_an_unusable_file_is_refused_with_the_cause(content, message):
    with pytest.raises(TableError, match=message):
        values(upload(content))


@given(st.binary() | st.text(',;"\n\r\t 01.-aé\0').map(lambda text: CLEAN + text))
def test_any_content_gives_rows_or_an_input_error(content):
    try:
        rows = values(upload(content))
    except InputError:
        return
    assert rows[:2] == EXPECTED


def test_all_faults_are_listed_at_once_with_their_places():
    with pytest.raises(TableError) as caught:
        values(SimpleUploadedFile("shares.csv", b"Title\n\ngroup,share\n,x\nb,1\nc,7\n"))
    assert str(caught.value).splitlines() == [
        "shares.csv has 3 faults:",
        "  row 4, column 'share': 'x' is not a number. Write it like 12, 0.75 or -0.4.",
        "  row 4, column 'group': The group is missing.",
        "  row 6, column 'share': '7' is not a number from -1 to 2.",
    ]


def test_a_fault_repeated_down_a_column_does_not_hide_another():
    with pytest.raises(TableError, match=r"row 302, column 'group'.*\n.*and 250 more"):
        values(upload("group,share\n" + "a,x\n" * 300 + ",1\n"))


def test_missing_values_are_counted():
    table = read_table(upload(CLEAN + "a,\nb,NA\n"), FIELDS)
    assert len(table.records) == 2
    assert table.notes == ("2 missing values in column 'share', left out (rows 4, 5).",)


def test_a_check_of_whole_rows_joins_the_other_faults():
    def check(row):
        if row["share"] < 0:
            raise InputError("A share cannot be negative.")

    with pytest.raises(TableError, match=r"row 3: A share cannot be negative.\n  row 4"):
        values(upload(CLEAN + "a,x\n"), check=check)


def test_an_upload_is_previewed_and_then_matched_by_hand():
    file = SimpleUploadedFile("a.csv", "Bericht\nGruppe;Anteil\nÂgés;0,25\nJeunes;-0,75".encode())
    unmatched = ColumnMatching(file)
    with pytest.raises(TableError, match="No column holds the group"):
        values(unmatched)
    assert unmatched.preview[:2] == (["Gruppe", "Anteil"], [["Âgés", "0,25"], ["Jeunes", "-0,75"]])
    assert unmatched.preview.lacking == ["group", "share"]
    assert values(ColumnMatching(file, {"group": 0, "share": 1})) == EXPECTED
    for column, fault in ((2, "is not in this file"), (0, "'Gruppe' is matched twice")):
        with pytest.raises(TableError, match=fault):
            values(ColumnMatching(file, {"group": 0, "share": column}))


def test_the_sheet_with_the_table_is_found_and_two_such_are_refused():
    rows = [["Title"], [], ["group", "share"], ["Âgés", 0.25], ["Jeunes", "-0,75"]]
    assert values(workbook(Empty=[], Notes=[["Read me"], ["first"]], Shares=rows)) == EXPECTED
    with pytest.raises(TableError, match="Sheets 'One' and 'Two'"):
        values(workbook(One=rows, Two=rows))


def test_a_merged_cell_belongs_to_each_of_its_rows():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row("C3", ["group", "share"])
        sheet.merge_range("C4:C5", "Old")
        sheet.write_column("D4", [0.25, 0.5])
    assert read_table(file, FIELDS).records == [
        (4, {"group": "Old", "share": 0.25}),
        (5, {"group": "Old", "share": 0.5}),
    ]


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_a_value_label_is_used_where_it_makes_sense(tmp_path, write):
    fields = (Field("method", one_of(["sg", "tto"])), Field("level", Number(1, 3, whole=True)))
    labels = {"method": {1: "TTO"}, "level": {2: "Some problems"}}
    write(pd.DataFrame({"method": [1], "level": [2]}), tmp_path / "f", variable_value_labels=labels)
    assert values(tmp_path / "f", fields) == [{"method": "tto", "level": 2}]


def test_labels_decide_a_number_and_codes_that_only_name_groups_are_a_guess(tmp_path):
    def read(labels):
        frame = pd.DataFrame({"group": ["a", "b"], "share": [1, 2]})
        pyreadstat.write_dta(frame, tmp_path / "f", variable_value_labels={"share": labels})
        source = ColumnMatching(tmp_path / "f")
        return [row["share"] for row in values(source)], source.preview.guesses

    assert read({1: "-0.75", 2: "0.25"}) == ([-0.75, 0.25], ())
    assert read({1: "All"}) == ([1, 2], ())
    assert "'Few' for 1, were not understood" in read({1: "Few", 2: "Many"})[1][0]


@pytest.mark.parametrize("version", [114, 118])
def test_single_precision_gives_the_number_that_was_typed(tmp_path, version):
    frame = pd.DataFrame({"group": ["a"], "share": pd.Series([0.1], dtype="float32")})
    frame.to_stata(tmp_path / "f.dta", version=version)
    assert values(tmp_path / "f.dta") == values(frame) == [{"group": "a", "share": 0.1}]


def test_a_data_frame_may_keep_a_field_in_its_index():
    frame = pd.DataFrame([*EXPECTED, {"group": "x", "share": pd.NA}]).set_index("group")
    assert values(frame) == EXPECTED


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(TableError, match="limit of 200 MB"):
        values(tmp_path / "big.csv")


def test_too_many_rows_or_too_long_a_line_is_refused():
    with pytest.raises(TableError, match="limit of 5,000,000 rows"):
        values(upload(b"group,share\n" + b"a,1\n" * (limits.MAX_ROWS + 1)))
    with pytest.raises(TableError, match="line is longer"):
        values(upload(b"," * limits.MAX_LINE))


def test_a_workbook_that_would_fill_the_memory_is_refused(monkeypatch):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "group")
        sheet.write("XFD1048576", 1)
    with pytest.raises(TableError, match="stray cells"):
        values(file)
    unpacked = sum(part.file_size for part in zipfile.ZipFile(file).infolist())
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", unpacked - 1)
    with pytest.raises(TableError, match="unpacks to more"):
        values(file)
