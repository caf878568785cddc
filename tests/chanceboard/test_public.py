import doctest
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import chanceboard


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch):
    page = Path(__file__).resolve().parents[2] / "docs/python.md"
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted > 10
    assert result.failed == 0


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, chanceboard; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "chanceboard" in loaded
    assert not {"django", "celery", "numpy", "pydantic"} & set(loaded)


def test_a_data_frame_fits_as_its_file_does(survey):
    options = {"system": "3,3,3,3,3", "model": "random-effects", "constant": True, "any_worst": 1}
    fitted = chanceboard.fit(pd.read_csv(survey), **options)
    assert fitted.summary() == chanceboard.fit(survey, **options).summary()
    assert fitted.score([12321, 33333]) == pytest.approx([0.329, -0.594], abs=0.005)


def test_the_readers_notes_are_warnings():
    frame = pd.DataFrame({"id": [1, 2, 3], "state": [2, 2, 2], "sg": [0.5, 0.7, None]})
    with pytest.warns(UserWarning, match="1 missing value") as caught:
        fitted = chanceboard.fit(frame, system=[2], model="ols")
    assert fitted.notes == (str(caught[0].message),)
    assert caught[0].filename == __file__
    assert fitted.score("2") == pytest.approx([0.6])


def test_a_frames_levels_are_found_by_name_and_an_empty_row_keeps_its_place():
    frame = pd.DataFrame({"a4": [None, 8], "a3": [None, 4], "a2": [None, 5], "a1": [None, 6]})
    with pytest.warns(UserWarning, match="scored as NaN"):
        scored = chanceboard.load_value_set("hui1").score(frame)
    assert scored == pytest.approx([np.nan, -0.39], nan_ok=True)


def test_a_gap_in_a_frames_column_keeps_its_place():
    with pytest.warns(UserWarning, match="1 missing state, scored as NaN"):
        scored = chanceboard.load_value_set("hui1").score(pd.Series([None, 6548]))
    assert scored == pytest.approx([np.nan, -0.39], nan_ok=True)
