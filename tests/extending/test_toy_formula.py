"""Registering a formula is all that it takes."""

from pathlib import Path

import numpy as np
import pytest

from elicitation.errors import InputError
from scoring.code import LANGUAGES
from scoring.methods.formulas.registry import formula_named, registered
from scoring.tables.value_set_files import load_value_set
from tests.extending import toy_formula
from tests.extending.toy_formula import Hyperbolic
from tests.support.scoring_code import made_up, scored_in

FUNCTION = Hyperbolic(rate=2, burdens=[[0, 0.5, 1], [0, 1]], full_health=0.8)
STATES = np.array([[1, 1], [2, 1], [2, 2], [3, 2]])
BY_HAND = [0.8, 0.8 / 2, 0.8 / 4, 0.8 / 5]


@pytest.fixture
def value_set():
    with registered(Hyperbolic):
        yield made_up(FUNCTION)


def test_it_saves_loads_and_scores_only_while_it_is_registered(tmp_path):
    path = tmp_path / "toy.json"
    with registered(Hyperbolic):
        path.write_text(made_up(FUNCTION).to_json())
        loaded = load_value_set(path)
    assert loaded.function == FUNCTION
    assert loaded.score(["11", "21", "22", "32", "dead"]) == pytest.approx([*BY_HAND, 0])
    with pytest.raises(InputError, match="No formula is called 'hyperbolic'"):
        load_value_set(path)


def test_it_prints_its_equation(value_set):
    equation = formula_named(value_set.function.kind).equation()
    assert equation == "u = 1 ÷ (1 + rate × Σb), where b is each level's burden."
    assert "# u = 1 / (1 + rate * sum(burdens))." in LANGUAGES["R"](value_set)


@pytest.mark.parametrize("suffix", LANGUAGES)
def test_its_scoring_code_works(value_set, suffix, tmp_path):
    assert scored_in(suffix, tmp_path, value_set, STATES) == pytest.approx(BY_HAND, abs=1e-12)


def test_the_page_for_contributors_shows_this_formula():
    source = Path(toy_formula.__file__)
    page = (source.parents[2] / "docs/extending/formulas.md").read_text("utf-8")
    assert source.read_text("utf-8").partition("\n\n\n")[2] in page
