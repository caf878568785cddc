"""One state's trade-off."""

from typing import Literal

from elicitation.procedures.contract import Preferences, Progress
from elicitation.procedures.searching import SearchStep, years_text
from elicitation.procedures.table import Half, Node, SearchTable

_DEMONSTRATED = -0.5
"""A simulated example is taken below dead, so that the lead time is shown."""
_EXAMPLE_SECONDS = 300
"""What a simulated interviewer takes to explain the examples, however many there are."""


class TradeOffStep(SearchStep):
    kind: Literal["trade-off"] = "trade-off"

    name = "Time trade-off"
    method = "tto"
    unit = " years"
    stands_alone = True

    def options(self, node: Node) -> tuple[str, str]:
        healthy, rest = years_text(node.amount, "healthy "), self.years - node.amount
        if node.half == "better":
            return healthy, f"{years_text(self.years)} in the state"
        if self.form == "composite":
            lead_time = years_text(self.years, "healthy ")
            return healthy, f"{lead_time} then {self.years:g} in the state"
        if self.form == "mvh":
            return f"{years_text(rest)} in the state then {node.amount:g} healthy", "death"
        return f"{healthy} then {rest:g} in the state", "death"

    def paper_wording(self, half: Half) -> str:
        return f"panel.paper.{self.form}.worse" if half == "worse" else super().paper_wording(half)

    def utility_to(self, person: Preferences) -> float:
        # It is drawn even where it is not used, so that later answers do not depend on the case.
        utility = person.utility(self.state)
        is_shown = self.example and self.form == "composite" and not person.careless
        return _DEMONSTRATED if is_shown else utility

    def fair_amount(self, utility: float, half: Half, table: SearchTable) -> float:
        if half == "better":
            return utility * self.years
        if self.form == "composite":
            return (1 + utility) * self.years
        if self.form == "torrance":
            largest = max(node.amount for node in table.nodes if node.half == "worse")
            return -utility * self.years / ((self.years - largest) / largest - utility)
        return -utility * self.years

    @property
    def near_enough(self) -> float:
        # The composite search ends only at "about the same", so some offer must be near enough.
        return 0.501 if self.search == "composite" else super().near_enough

    def reading_seconds(self, progress: Progress) -> float:
        if not self.example:
            return super().reading_seconds(progress)
        examples = sum(isinstance(x, TradeOffStep) and x.example for x in progress.steps)
        return _EXAMPLE_SECONDS / examples
