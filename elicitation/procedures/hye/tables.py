"""The second stage of a healthy-years equivalent (Gafni 1994). Amounts are healthy years."""

from elicitation.procedures.search import Form, bracket_table, inward
from elicitation.procedures.table import Outcome, SearchTable, tidy
from elicitation.procedures.trade_off.tables import better_outcome


def hye_table(years: float) -> SearchTable:
    """Neither end is asked: against a real gamble, no years must lose and all of them must win.

    Published versions store only `years`, so the result must never change. A test pins it.
    """
    grid = (*inward([tidy(years * step / 20) for step in range(1, 20)]), years)
    form = Form(grid, "ping-pong", lambda h: better_outcome(h, years), refused=0, accepted=years)
    return bracket_table(form)


def settled_by(first_stage: Outcome, years: float) -> Outcome | None:
    """The result, where the first stage leaves no gamble to hold against certain years."""
    if first_stage.value >= 1:
        return better_outcome(years, years)
    if first_stage.value <= 0:
        censored = first_stage.value < 0 or first_stage.censored
        return Outcome(amount=0, value=0, censored=censored)
    return None
