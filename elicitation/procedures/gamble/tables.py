"""The standard gamble. Amounts are the chance of full health, in percent."""

from elicitation.procedures.search import Form, Search, bracket_table, inward
from elicitation.procedures.table import Outcome, SearchTable, tidy

GRIDS: dict[str, tuple[float, ...]] = {
    "chance-board": (100, 10, 90, 20, 80, 30, 70, 40, 60, 50, 0),
    "clames": (100, 0, 98, 2, *inward(range(5, 100, 5))),
}


def _better(chance: float) -> Outcome:
    return Outcome(amount=chance, value=tidy(chance / 100))


def _worse(chance: float) -> Outcome:
    raw = tidy(-chance / (100 - chance))
    return Outcome(amount=chance, value=tidy(-chance / 100), form="sg", raw_value=raw)


def gamble_table(
    grid: tuple[float, ...], search: Search = "ping-pong", *, worse_than_dead: bool = True
) -> SearchTable:
    worse = Form(grid, search, _worse, refused=0, accepted=100) if worse_than_dead else None
    return bracket_table(Form(grid, search, _better), worse, opens_worse=True)
