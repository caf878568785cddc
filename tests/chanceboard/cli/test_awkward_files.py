"""Runs a folder of awkward files, where one is given: set CHANCEBOARD_AWKWARD to its path.

Its `cases.json` lists each command and its right outcome. Each kind is also tested on files that
the tests make, beside the code that reads it.
"""

import csv
import io
import json
import os
import sys
from pathlib import Path

import pytest

from chanceboard.cli import main

BESIDE_THE_CHECKOUT = Path(__file__).parents[4] / "shared" / "data" / "awkward"
FOLDER = Path(os.environ.get("CHANCEBOARD_AWKWARD", BESIDE_THE_CHECKOUT))
LISTED = FOLDER / "cases.json"
CASES = json.loads(LISTED.read_text(encoding="utf-8")) if LISTED.exists() else []


def has_each(text, words):
    return all(any(each in text for each in alternatives(word)) for word in words)


def alternatives(expected):
    return expected if isinstance(expected, list) else [expected]


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_an_awkward_file_is_read_rightly_or_refused_with_a_way_out(case, monkeypatch, capsys):
    def run(arguments):
        monkeypatch.setattr(sys, "argv", ["chanceboard", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    monkeypatch.chdir(FOLDER)
    expect, (status, output, errors) = case["expect"], run(case["args"])
    if status == 2 and "refused" in expect:
        assert has_each(errors, expect["refused"]), errors
        return
    assert status == 0, errors
    assert expect.keys() & {"utilities", "same_as", "warned"}
    assert has_each(errors, expect.get("warned", []))
    if "same_as" in expect:
        assert json.loads(output) == json.loads(run(expect["same_as"])[1])
    if "utilities" in expect:
        rows = list(csv.DictReader(io.StringIO(output)))
        utilities = [float(row["utility"]) if row["utility"] else None for row in rows]
        assert utilities == pytest.approx(expect["utilities"])
        for heading, cells in expect.get("kept", {}).items():
            assert all(r[heading] in alternatives(c) for r, c in zip(rows, cells, strict=True))
