"""Scoring code in other languages, generated from a value set's function."""

from scoring.code.python import python_code
from scoring.code.r import r_code
from scoring.code.stata import stata_code

LANGUAGES = {"R": r_code, "py": python_code, "do": stata_code}
"""By the suffix of their files."""
