"""Profiles: a sequence of states with their durations, written `2214:10>1111:5`."""

import re
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.systems.system import State, System

SHORTEST, LONGEST = 0.001, 120


class Spell(NamedTuple):
    state: State
    years: float


def is_profile(text: str) -> bool:
    return ">" in text


def parse_profile(text: str, system: System) -> tuple[Spell, ...]:
    spells = []
    for part in text.split(">"):
        match = re.fullmatch(r"([^:]+):\s*([0-9]+(?:\.[0-9]+)?)\s*", part)
        if not match or float(match[2]) <= 0:
            example = f"{system.code(system.pits)}:5>{system.code(system.full_health)}:10"
            raise InputError(
                f"'{text}' is not a profile. Give each state with its years, as in {example}."
            )
        if not SHORTEST <= float(match[2]) <= LONGEST:
            raise InputError(f"In a profile, a state lasts from {SHORTEST} to {LONGEST} years.")
        spells.append(Spell(system.parse(match[1]), float(match[2])))
    return tuple(spells)


def profile_code(spells: tuple[Spell, ...], system: System) -> str:
    return ">".join(f"{system.code(state)}:{years:g}" for state, years in spells)


def states_in(code: str) -> list[str]:
    """The codes of the states in a profile's code."""
    return [spell.partition(":")[0] for spell in code.split(">")]


def state_code(text: str, system: System) -> str:
    """The stored spelling of a living state or a profile."""
    if is_profile(text):
        return profile_code(parse_profile(text, system), system)
    return system.code(system.parse(text))
