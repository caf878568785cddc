"""The examples in the pages on files, exports and the API. Those on Python have their own test."""

import doctest
import io
import json
import re
import shlex
from zipfile import ZipFile

import pyreadstat
import pytest

from chanceboard.cli.transfer import export
from elicitation.errors import InputError
from elicitation.systems.system import System
from elicitation.tables.columns import Column
from elicitation.tables.systems import read_system
from elicitation.tables.writer import write_table
from scoring.tables.valuations import read_valuations
from tests.support.server import COMMAND, run
from tests.support.tools import ROOT
from tests.support.transfers import rows_in

STUDIES = f"""
    import sys
    from datetime import timedelta
    sys.path.insert(0, {str(ROOT)!r})
    from elicitation.studies.actions import issue_token
    from elicitation.systems.system import System
    from tests.scoring.results.samples import analyse, new_study
    from tests.support.transfers import interviewed_study

    analyse(interviewed_study("sleep"))
    study = new_study("fatigue", system=System.from_counts([2, 2]))
    analyse(study, constant="no")
    print(issue_token(purpose="api", lifetime=timedelta(days=1), study=study, role="administrator"))
"""


@pytest.fixture(scope="module")
def token(server):
    return server.python(STUDIES).strip()


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


def run_commands(page, server, folder):
    printed = []
    for line in "".join(blocks(page, "sh")).splitlines():
        command, _, target = line.partition(" > ")
        program, *words = shlex.split(command)
        assert program == "chanceboard"
        data = [] if words[0] in ("fit", "score") else ["--data", server.data]
        done = run(*COMMAND, *words, *data, cwd=folder)
        assert done.returncode == 0, f"{line}\n{done.stderr}"
        if target:
            (folder / target).write_text(done.stdout, "utf-8")
        printed.append(done.stdout)
    return printed


def test_the_commands_on_files_run(server, tmp_path):
    states = [f"{'1' * at}{level}{'1' * (4 - at)}" for at in range(5) for level in "23"]
    rows = [
        (who, state, 1 - (sum(map(int, state)) - 5) / 10 + noise * (at % 2 * 2 - 1))
        for who, noise in (("a", 0.01), ("b", -0.01))
        for at, state in enumerate([*states, "22222", "33333"])
    ]
    columns = Column("id"), Column("state"), Column("tto", kind="number")
    write_table(tmp_path / "survey.xlsx", columns, rows)
    (tmp_path / "patients.csv").write_text("patient,state\nA,1111\n")
    cards = "1,21,0.9,70\n1,12,0.7,70\n1,22,0.6,70\n2,21,0.7,82\n2,12,0.5,82\n2,22,-9,82\n"
    (tmp_path / "cards.csv").write_text(f"id,state,answer,weight\n{cards}")
    (tmp_path / "form.csv").write_text("Q1,Q2,Q3,Q4\n4,2,1,2\n")
    _, by_hand, _, imported, scored, _ = run_commands("files.md", server, tmp_path)
    assert rows_in(by_hand.encode())[0]["state"] == "2214"
    assert imported == "Imported 24 valuations by 2 respondents into 'elsewhere'.\n"
    utilities = [float(row["utility"]) for row in rows_in(scored.encode())]
    assert utilities == pytest.approx([0.6, 0], abs=1e-6)
    (patient,) = rows_in((tmp_path / "scored.csv").read_bytes())
    assert (patient["patient"], patient["utility"]) == ("A", "1.000000")


def test_the_sample_table_and_the_sample_faults_are_true(tmp_path):
    (table,), (faults,) = blocks("files.md", "csv"), blocks("files.md", "text")
    assert read_system(io.BytesIO(table.encode()))[0].counts == (2, 2)
    good = "1,11211,0.5\n"
    (path := tmp_path / "survey.csv").write_text(
        f"id,state,tto\n{good}1,2.11E+10,0.5\n{good * 3}1,11211,85\n"
    )
    with pytest.raises(InputError) as refused:
        read_valuations(path, System.from_counts([3] * 5))
    assert str(refused.value) == faults.strip()


def test_the_commands_on_exports_run(server, token, tmp_path):
    run_commands("exports.md", server, tmp_path)
    assert len(pyreadstat.read_dta(tmp_path / "valuations.dta")[0]) == 12
    people, book = (rows_in((tmp_path / f"people{x}.csv").read_bytes()) for x in ("", "-codebook"))
    assert (len(people), list(people[0])) == (4, [row["column"] for row in book])
    with ZipFile(tmp_path / "choices.xlsx") as workbook:
        assert b"Mill Lane" in workbook.read("xl/worksheets/sheet1.xml")
    with ZipFile(tmp_path / "bundle.zip") as bundle:
        assert json.loads(bundle.read("results.json"))["respondents"]["used"] == 4
        page = (ROOT / "docs/exports.md").read_text("utf-8")
        assert all(f"`{name}`" in page for name in bundle.namelist())


@pytest.mark.parametrize(
    ("out", "options", "cause"),
    [
        ("a.csv", {"analysis": "ols"}, "End --out in .zip"),
        ("a.zip", {"table": "choices"}, "takes no --table"),
        ("a.csv", {"free_text": True}, "needs --table respondents or choices"),
        ("a.csv", {"table": "choices", "contact_details": True}, "needs --table respondents"),
    ],
)
def test_an_export_option_that_would_do_nothing_is_refused(tmp_path, out, options, cause):
    with pytest.raises(InputError, match=cause):
        export("sleep", tmp_path / out, data=tmp_path, **options)


def test_the_examples_of_the_api_run(server, token, monkeypatch):
    for name, value in {"SERVER": server.url, "TOKEN": token, "no_proxy": "*"}.items():
        monkeypatch.setenv(name, value)
    result = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False, encoding="utf-8")
    assert result.attempted > 15
    assert result.failed == 0
