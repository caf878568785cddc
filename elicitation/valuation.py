"""The methods of valuing, and the row that interviews produce, files hold and estimators read."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


@dataclass(frozen=True, kw_only=True)
class ValuationMethod:
    """What is true of every value that was got in one way."""

    title: str
    position: int
    """Its place in METHODS. Stored arrays hold this number, so it never changes."""
    scale: Literal["utility", "reading", "place"] = "utility"
    """A reading runs from 0 to 100, and place 1 is the best. Neither puts dead at 0 by itself."""
    is_horizon: bool = False
    """It values some healthy years against a whole life, and not a state."""
    is_standard_choice: bool = False
    """A choice about a lasting state, from −1 to 1. Fits prefer these, and readings map to them."""
    is_share_of_years: bool = False
    """Times its duration, a value is a number of healthy years."""
    shows_worse_than_dead: bool = True
    is_headline: bool = False
    """Its chart is among a study's first results."""
    other_names: tuple[str, ...] = ()
    """What else a file may call it."""
    heads_a_column: bool = False
    """A file may give its values in a column under one of its names."""
    chart_title: str
    chart_axis: str = "Mean utility"
    chart_note: str = ""


VALUATION_METHODS = {
    "tto": ValuationMethod(
        title="Time trade-off",
        position=2,
        is_standard_choice=True,
        is_headline=True,
        other_names=("time trade-off", "ctto"),
        heads_a_column=True,
        chart_title="State utilities by time trade-off",
    ),
    "sg": ValuationMethod(
        title="Standard gamble",
        position=1,
        is_standard_choice=True,
        is_headline=True,
        other_names=("standard gamble", "chance board"),
        heads_a_column=True,
        chart_title="State utilities by standard gamble",
    ),
    "vas": ValuationMethod(
        title="Thermometer",
        position=0,
        scale="reading",
        other_names=(
            "visual analogue scale",
            "visual analog scale",
            "thermometer",
            "feeling thermometer",
        ),
        heads_a_column=True,
        chart_title="States on the thermometer",
        chart_axis="Mean reading ÷ 100",
        chart_note="Worse than dead means below the person's own card for dead.",
    ),
    "hye": ValuationMethod(
        title="Healthy-years equivalent",
        position=4,
        is_share_of_years=True,
        shows_worse_than_dead=False,
        is_headline=True,
        chart_title="Healthy-years equivalents",
        chart_axis="Mean healthy years, H",
        chart_note="H years of full health are as good as the state, or the profile, "
        "for all its years.",
    ),
    "temporary": ValuationMethod(
        title="Temporary state",
        position=5,
        shows_worse_than_dead=False,
        chart_title="Temporary states",
        chart_note="Each is chained to dead through a worse temporary state.",
    ),
    "horizon": ValuationMethod(
        title="Horizon",
        position=6,
        is_horizon=True,
        shows_worse_than_dead=False,
        chart_title="Horizons",
        chart_note="What these years of full health are worth beside a whole life.",
    ),
    "rank": ValuationMethod(
        title="Ranking",
        position=3,
        scale="place",
        other_names=("ranking",),
        chart_title="Rankings",
        chart_axis="Mean place",
        chart_note="Place 1 is the best.",
    ),
}
"""By the name that rows and files use, in the order that pages show them."""

METHODS = tuple(sorted(VALUATION_METHODS, key=lambda name: VALUATION_METHODS[name].position))
"""In the stored order, as are the groups below."""

UTILITY_METHODS = tuple(name for name in METHODS if VALUATION_METHODS[name].scale == "utility")
READING_METHODS = tuple(name for name in METHODS if VALUATION_METHODS[name].scale == "reading")
PLACE_METHODS = tuple(name for name in METHODS if VALUATION_METHODS[name].scale == "place")
CHOICE_METHODS = tuple(name for name in METHODS if VALUATION_METHODS[name].is_standard_choice)
HORIZON_METHODS = tuple(name for name in METHODS if VALUATION_METHODS[name].is_horizon)

METHOD_TITLES = {name: method.title for name, method in VALUATION_METHODS.items()}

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
