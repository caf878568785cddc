"""The contract between `fit` and an estimator."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from scoring.methods.arrays import Floats, Ints, Json
from scoring.methods.formulas.registry import Function
from scoring.methods.options import Option, Options
from scoring.methods.sample import Sample


class Solution(NamedTuple):
    parameters: dict[str, float]
    function: Function | None
    """None for a mean of individual functions, whose members are simply counted afresh."""


@dataclass(frozen=True)
class Estimate:
    function: Function
    parameters: dict[str, float]
    respondents: Ints
    """Those used, in the order that `refit` counts them."""
    refit: Callable[[Floats], Solution]
    """Fit again, with each respondent counted the given number of times."""
    errors: dict[str, float] = field(default_factory=dict)
    figures: Json = field(default_factory=dict)
    details: Json = field(default_factory=dict)
    anchors: tuple[str, ...] = ()
    """States without which the model cannot be fitted at all."""


@dataclass(frozen=True)
class Model:
    title: str
    description: str
    options: tuple[Option, ...]
    methods: Callable[[Sample, Options], tuple[str, ...]]
    """Chooses the methods whose valuations of whole states the model will read."""
    estimate: Callable[[Sample, tuple[str, ...], Options], Estimate]
    """Fits, noting exclusions and warnings on the sample. Raises FitError where it cannot."""


def level_name(attribute: int, level: int) -> str:
    """The parameter of one level, both counted from 1."""
    return f"a{attribute}_l{level}"
