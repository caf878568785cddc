"""One valuation: the row that interviews produce, files hold and estimators read."""

from typing import NamedTuple

METHODS = ("vas", "sg", "tto", "rank", "hye", "temporary", "horizon")
"""`temporary` is a gamble on a passing state; `horizon`, on some healthy years against a life."""

OCCASIONS = ("first", "revised", "retest", "practice")

FORMS = ("sg", "torrance", "mvh", "composite")
"""The worse-than-dead forms. A value that needed none has an empty form."""


class ValuationRow(NamedTuple):
    respondent: str
    method: str
    value: float
    """The 0–100 reading for `vas`, the place for `rank` (1 is best), else a bounded utility."""
    state: str = ""
    """A state's code, `dead`, or a profile's code. Empty for a reading of one level."""
    attribute: int = 0
    """Counted from 1, for a reading of one level."""
    level: int = 0
    occasion: str = "first"
    form: str = ""
    raw_value: float | None = None
    """The worse-than-dead value before it was bounded, where known."""
    censored: bool = False
    duration: float | None = None
    """Years that the state was said to last."""
    weight: float = 1.0
    interviewer: str = ""
    raking_weight: float = 1.0
    """Brings the sample into line with the population. A fit uses it only if asked to."""
    flags: tuple[str, ...] = ()
    """`above-full-health`: preferred to it, twice. `misplaced`: disowned in the review."""
