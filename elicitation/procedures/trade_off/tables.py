"""The time trade-off as a bracket search. Amounts are healthy years."""

from typing import Literal

from elicitation.procedures.search import Form, Search, bracket_table, inward
from elicitation.procedures.table import Outcome, SearchTable, tidy

TradeOffForm = Literal["torrance", "mvh", "composite"]

# From the middle by tenths of the duration, then the twentieth between two (Oppe et al. 2016).
_MVH_TWENTIETHS = (10, 12, 14, 16, 18, 8, 6, 4, 2, *range(1, 20, 2))


def default_grid(form: TradeOffForm, years: float) -> tuple[float, ...]:
    """The offers between 0 and the whole duration: for Torrance's 70 years, 65, 5, 60, 10, …"""
    if form == "torrance":
        return inward([tidy(years * step / 14) for step in range(1, 14)])
    return tuple(tidy(years * step / 20) for step in _MVH_TWENTIETHS)


def better_outcome(healthy: float, years: float) -> Outcome:
    return Outcome(amount=healthy, value=tidy(healthy / years))


def lead_time_outcome(healthy: float, years: float) -> Outcome:
    """The lead time equals the duration, so the scale stops at −1 and needs no bounding."""
    value = tidy((healthy - years) / years)
    return Outcome(
        amount=healthy, value=value, form="composite", raw_value=value, censored=healthy == 0
    )


def _worse_form(form: TradeOffForm, years: float, grid: tuple[float, ...], search: Search) -> Form:
    if form == "composite":
        return Form((*grid, 0), search, lambda t: lead_time_outcome(t, years), accepted=years)

    def outcome(healthy: float) -> Outcome:
        raw = healthy / (healthy - years)
        # Torrance's α makes the largest offer worth −1.
        bounded = raw * (years - max(grid)) / max(grid) if form == "torrance" else -healthy / years
        return Outcome(amount=healthy, value=tidy(bounded), form=form, raw_value=tidy(raw))

    if form == "torrance":
        return Form(grid, search, outcome, refused=0)
    return Form(grid, search, outcome, refused=0, accepted=years)


def trade_off_table(
    form: TradeOffForm,
    years: float,
    search: Search = "ping-pong",
    grid: tuple[float, ...] | None = None,
) -> SearchTable:
    inner = tuple(t for t in grid or default_grid(form, years) if 0 < t < years)
    ends = (years, 0)
    better = Form((*ends, *inner), search, lambda t: better_outcome(t, years), openers=ends)
    return bracket_table(better, _worse_form(form, years, inner, search))
