"""The systems that ship with Chanceboard. Their wording is ours, not the instruments' own."""

from functools import cache
from pathlib import Path

from elicitation.errors import InputError
from elicitation.systems.system import System

BUNDLED_SYSTEMS = ("hui1", "hui2", "clames")


@cache
def bundled_system(name: str) -> System:
    if name not in BUNDLED_SYSTEMS:
        raise InputError(f"No system is called '{name}'. Choose {', '.join(BUNDLED_SYSTEMS)}.")
    return System.model_validate_json((Path(__file__).parent / f"data/{name}.json").read_bytes())
