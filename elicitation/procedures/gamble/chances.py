"""What the kinds share whose offers are chances."""

from typing import Any, Literal, Self

from pydantic import model_validator

from elicitation.procedures.contract import Label, Setting
from elicitation.procedures.gamble.tables import GRIDS, gamble_table
from elicitation.procedures.search import Search
from elicitation.procedures.searching import OFFERS, SEARCH_LABEL, Grid, SearchStep
from elicitation.procedures.table import Half, Node, SearchTable, StoredTable
from elicitation.procedures.tasks import StateTask


class ChanceStep(SearchStep):
    unit = "%"

    def options(self, node: Node) -> tuple[str, str]:
        if node.half == "worse":
            return f"{node.amount:g}% full health, else the state", "certain death"
        risk = self.anchor or "death"
        return f"{node.amount:g}% full health, else {risk}", "the state for certain"

    def fair_amount(self, utility: float, half: Half, table: SearchTable) -> float:
        return 100 * (utility if half == "better" else -utility)


class ChanceTask(StateTask):
    grid: Literal["chance-board", "clames"] | Grid = "chance-board"
    """A name, or chances in percent in the order that ping-pong takes them."""
    search: Search = "ping-pong"

    labels = {
        "grid": Label(
            "Grid of chances",
            group=OFFERS,
            choices={"chance-board": "Chance board: steps of 10%", "clames": "CLAMES: steps of 5%"},
            own=Label(
                "Your own grid",
                "Chances in percent, in ping-pong order, with spaces. Include 0 and 100.",
            ),
        ),
        "search": SEARCH_LABEL,
    }

    @property
    def chances(self) -> tuple[float, ...]:
        return GRIDS[self.grid] if isinstance(self.grid, str) else self.grid

    @model_validator(mode="after")
    def _grid_spans_the_scale(self) -> Self:
        chances = self.chances
        if (min(chances), max(chances)) != (0, 100) or len(set(chances)) < len(chances):
            raise ValueError("A grid lists chances in percent, once each, 0 and 100 among them.")
        return self

    def own_table(self, *, worse_than_dead: bool) -> dict[str, StoredTable]:
        table = gamble_table(self.chances, self.search, worse_than_dead=worse_than_dead)
        return {self.id: table.model_dump(mode="json")}

    def step_fields(self, setting: Setting) -> dict[str, Any]:
        own = {"table": self.id, "search": self.search, "discussed": self.is_discussed}
        return super().step_fields(setting) | own

    def in_words(self, method: str, *, before: str = "", after: str = "") -> str:
        """For the report. Practice gets no details."""
        first = f"{self.who} valued {self.states.in_words} by {method}."
        search = f"Offers followed a {self.search} search over {len(self.chances)} chances."
        return first if self.practice else " ".join(filter(None, (first, before, search, after)))
