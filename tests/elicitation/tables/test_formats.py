"""Each format's cells come out as their own program shows them."""

import io
import os
import zipfile

import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from elicitation.errors import InputError
from elicitation.tables import dataset_process
from elicitation.tables.cells import parse_id
from elicitation.tables.fields import Field
from elicitation.tables.previews import ColumnMatching
from elicitation.tables.reader import read_table

FIELDS = (Field("id", parse_id), Field("note"))
OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def cells(source):
    return [tuple(record.values.values()) for record in read_table(source, FIELDS).records]


def archive(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)
    return file


def ods(*rows):
    headings = row(text("id"), text("note"))
    spaces = " ".join(f'xmlns:{name}="{OFFICE}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{headings}{"".join(rows)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return archive({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def cell(shown, attributes):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def text(shown, more=""):
    return cell(shown, f'office:value-type="string" {more}')


def workbook(*written):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row("B2", ["id", "note"])
        for place, value, style in written:
            sheet.write(place, value, book.add_format({"num_format": style}))
    return file


def test_a_workbook_keeps_leading_zeros_and_long_times():
    file = workbook(("B3", 7, "000000"), ("C3", 25 / 24, "[h]:mm:ss"), ("B4", 8, "0.00"))
    assert cells(file) == [("000007", "25:00:00"), ("8", None)]


def test_so_does_an_ods_file_whose_empty_rows_cost_nothing():
    seven = cell("007", 'office:value-type="float" office:value="7"')
    time = cell("25:00:00", 'office:value-type="time" office:time-value="PT25H00M00S"')
    file = ods(
        row(seven, time, times=2),
        row(text("a", 'table:number-rows-spanned="2"'), text("x")),
        row("<table:covered-table-cell/>", text("y")),
        row('<table:table-cell table:number-columns-repeated="1024"/>', times=1_000_000),
    )
    assert cells(file) == [("007", "25:00:00")] * 2 + [("a", "x"), ("a", "y")]


def test_a_stray_cell_is_named_before_memory_is_spent_on_it():
    with pytest.raises(InputError, match="as far as ZZ28000"):
        cells(workbook(("ZZ28000", 1, "0")))
    gap = '<table:table-cell table:number-columns-repeated="701"/>'
    with pytest.raises(InputError, match="as far as ZZ28000"):
        cells(ods(row("<table:table-cell/>", times=27_998), row(gap, text("x"))))
    with pytest.raises(InputError, match="spans more than the limit"):
        cells(ods(row(text("x", 'table:number-columns-repeated="999"'), times=999_999)))


def test_a_workbooks_parts_may_be_anywhere_but_another_archive_is_refused():
    with zipfile.ZipFile(workbook(("B3", 7, "000"))) as usual:
        parts = {name: usual.read(name).replace(b"xl/", b"") for name in usual.namelist()}
    assert cells(archive({k.removeprefix("xl/"): v for k, v in parts.items()})) == [("007", None)]
    with pytest.raises(InputError, match="not a workbook"):
        cells(archive({"word/document.xml": "<document/>"}))


@pytest.mark.parametrize(
    ("write", "style", "stored", "shown"),
    [
        (pyreadstat.write_dta, "%td", 366.0, "1961-01-01"),
        (pyreadstat.write_dta, "%tdDD/NN/CCYY", -1.0, "1959-12-31"),
        (pyreadstat.write_dta, "%tc", 61_000.0, "1960-01-01T00:01:01"),
        (pyreadstat.write_dta, "%td", 9e12, "9000000000000"),
        (pyreadstat.write_dta, "%06.0f", 7.0, "000007"),
        (pyreadstat.write_sav, "DATE11", 86_400.0, "1582-10-15"),
        (pyreadstat.write_sav, "DATE11", 9e12, "9000000000000"),
        (pyreadstat.write_sav, "TIME8", 90_000.0, "25:00:00"),
        (pyreadstat.write_sav, "N6", 7.0, "000007"),
    ],
)
def test_a_variables_format_is_followed(tmp_path, write, style, stored, shown):
    frame = pd.DataFrame({"id": ["a", "b"], "note": [stored, None]})
    write(frame, tmp_path / "f", variable_format={"note": style})
    assert cells(tmp_path / "f") == [("a", shown), ("b", None)]


def test_an_id_in_single_precision_keeps_every_stored_digit_with_a_note(tmp_path):
    pd.DataFrame({"id": [20240018]}, dtype="float32").to_stata(tmp_path / "f")
    (record,), notes = read_table(tmp_path / "f", FIELDS)
    assert record.values["id"] == "20240018"
    assert "single precision" in notes[0]


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_one_bad_byte_spoils_no_other_text(tmp_path, write):
    write(pd.DataFrame({"id": ["或", "b"], "note": ["été", "caf#s"]}), tmp_path / "f")
    file = io.BytesIO((tmp_path / "f").read_bytes().replace(b"caf#s", b"caf\xe9s"))
    assert cells(file) == [("或", "été"), ("b", "cafés")]
    assert "may look wrong" in read_table(file, FIELDS).notes[0]


def test_a_damaged_file_is_refused_and_the_next_is_read(tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"id": ["a"], "note": [2]}), tmp_path / "f")
    damaged = bytearray((tmp_path / "f").read_bytes())
    damaged[180] = 0xE9  # The first variable's width. In some files this crashes the library.
    with pytest.raises(InputError, match="The SPSS file is damaged"):
        cells(io.BytesIO(damaged))
    assert cells(tmp_path / "f") == [("a", "2")]


def test_a_crash_of_the_library_ends_only_its_own_process(tmp_path, monkeypatch):
    """Whether a given file crashes it depends on the build, so a stand-in does the crashing."""
    (tmp_path / "pyreadstat.py").write_text(
        "import os\nread_dta = read_sav = lambda *_, **__: os.kill(os.getpid(), 9)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(dataset_process, "_idle", {})
    with pytest.raises(InputError, match="The Stata file is damaged: it could not be read"):
        cells(io.BytesIO(b"<stata_dta>"))


def test_a_reader_that_has_ended_since_the_last_file_is_replaced(tmp_path):
    pyreadstat.write_dta(pd.DataFrame({"id": ["a"], "note": [2]}), tmp_path / "f")
    assert cells(tmp_path / "f") == [("a", "2")]
    dataset_process._idle[os.getpid()][-1]._process.kill()
    assert cells(tmp_path / "f") == [("a", "2")]


@pytest.mark.parametrize("separator", ["\t", "|"])
@pytest.mark.parametrize("notes", [['"Better" now', '"open'], ['"from here', 'to here"']])
def test_quotation_marks_that_enclose_no_cell_are_text(separator, notes):
    rows = [(str(n), note) for n, note in enumerate(notes)]
    typed = "Title\n" + "".join(f"{a}{separator}{b}\n" for a, b in [("id", "note"), *rows])
    assert cells(io.BytesIO(typed.encode())) == rows


def test_a_quoted_cell_may_span_lines_but_is_noted_if_they_look_like_rows():
    assert cells(io.BytesIO(b'id\tnote\n1\t"a\nb"\n')) == [("1", "a\nb")]
    assert not read_table(io.BytesIO(b'id,note\n1,"a\nb"\n'), FIELDS).notes
    assert "look like rows" in read_table(io.BytesIO(b'id,note\n1,"a\n2,b"\n'), FIELDS).notes[0]


@pytest.mark.parametrize("third", ["", '"{""ImportId"":""a""}",,,"{""ImportId"":""QID1""}"\n'])
def test_further_rows_of_headings_are_passed_over(third):
    typed = f"StartDate,Progress,id,Q1\nStart Date,Progress,Who?,How so?\n{third}today,100,a,well\n"
    source = ColumnMatching(io.BytesIO(typed.encode()), by_heading={"note": "Q1"})
    assert cells(source) == [("a", "well")]


def test_a_first_row_of_numbered_words_is_not_more_headings():
    typed = b"id,Level 1,Level 2\na,Level 1,Level 2\n"
    assert cells(io.BytesIO(typed)) == [("a", None)]
