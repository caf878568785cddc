"""A value set: a scoring function with its system and its origin, stored as versioned JSON."""

import json
from functools import cache
from pathlib import Path
from typing import Literal, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from elicitation.errors import InputError, explain
from elicitation.frozen import Frozen
from elicitation.json_files import check_text, read_json
from elicitation.systems.bundled import bundled_system
from elicitation.systems.system import System
from scoring.methods.arrays import Floats
from scoring.methods.formulas.registry import Function
from scoring.methods.states import States, read_states

BUNDLED_VALUE_SETS = ("hui1", "hui2-uk-power", "hui2-uk-cubic", "clames")


class Origin(Frozen):
    """How a value set was obtained."""

    model: str
    options: dict[str, str] = Field(default_factory=dict)
    respondents: int | None = None
    source: str = ""
    """The citation of a published value set."""


class ValueSet(Frozen):
    format: Literal["chanceboard-value-set"] = "chanceboard-value-set"
    version: Literal[1] = 1
    name: str = ""
    title: str = ""
    system: System
    function: Function
    method: str
    """How the states were valued: `tto`, `sg`, `vas`, or several joined by `+`."""
    duration: float | None = None
    """The years that the states were said to last, where one figure applies."""
    origin: Origin
    cautions: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _function_suits_system(self) -> Self:
        if self.function.counts != self.system.counts:
            raise ValueError(
                f"The function has {list(self.function.counts)} levels, "
                f"but the system has {list(self.system.counts)}."
            )
        return self

    def score(self, states: States) -> Floats:
        """The utility of each state: codes, numbers, level tuples, `dead`, or an (n, k) array."""
        levels, dead = read_states(states, self.system)
        utilities = self.function.utilities(levels)
        utilities[dead] = 0
        return utilities

    def to_json(self) -> str:
        return self.model_dump_json(indent=1) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        try:
            content = read_json(text)
        except InputError as error:
            raise InputError(f"This is not a value set: {error}") from None
        if not isinstance(content, dict) or content.get("format") != "chanceboard-value-set":
            raise InputError("This JSON is not a value set. Give a file that `--out` wrote.")
        version = content.get("version")
        if not isinstance(version, int | float) or isinstance(version, bool) or version < 1:
            spelt = json.dumps(version)[:40] if "version" in content else "missing"
            raise InputError(
                f'This value set is damaged: its "version" is {spelt}. '
                'It must be a number with no quotation marks, as in "version": 1.'
            )
        if version != 1:
            raise InputError(
                f"This value set has format version {version}, and this release "
                "reads version 1. A newer Chanceboard may read it."
            )
        try:
            found = cls.model_validate(content)
        except ValidationError as error:
            raise InputError(f"This value set is damaged:\n{explain(error)}") from None
        check_text(found.model_dump(exclude={"function"}), "This value set")
        with np.errstate(all="ignore"):
            extremes = found.score([found.system.pits, *found.system.corners])
        if not np.isfinite(extremes).all():
            raise InputError("This value set is damaged: its numbers are too large to score with.")
        return found


@cache
def bundled_value_set(name: str) -> ValueSet:
    if name not in BUNDLED_VALUE_SETS:
        raise InputError(
            f"No value set is called '{name}'. Choose {', '.join(BUNDLED_VALUE_SETS)}."
        )
    content = json.loads((Path(__file__).parent / f"data/{name}.json").read_bytes())
    return ValueSet.model_validate(content | {"system": bundled_system(content["system"])})
