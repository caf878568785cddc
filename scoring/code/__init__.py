"""Scoring code in other languages, generated from a value set's function."""

from collections.abc import Callable
from typing import NamedTuple

from scoring.code.python import python_code
from scoring.code.r import r_code
from scoring.code.stata import stata_code
from scoring.methods.value_sets import ValueSet


class Language(NamedTuple):
    name: str
    write: Callable[[ValueSet], str]


LANGUAGES = {
    "R": Language("R", r_code),
    "py": Language("Python", python_code),
    "do": Language("Stata", stata_code),
}
"""By the suffix of their files."""
