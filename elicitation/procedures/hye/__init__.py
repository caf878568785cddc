"""Healthy-years equivalents (Gafni 1994): a gamble, and then years against that gamble."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from elicitation.procedures.contract import (
    About,
    Dealing,
    Family,
    Procedure,
    Progress,
    Setting,
    Step,
)
from elicitation.procedures.gamble import GambleStep
from elicitation.procedures.gamble.chances import ChanceTask
from elicitation.procedures.hye.tables import hye_table, settled_by
from elicitation.procedures.searching import SearchStep, years_text
from elicitation.procedures.table import Half, Node, Outcome, SearchTable, StoredTable
from elicitation.systems.profiles import is_profile, parse_profile


class SecondStage(SearchStep):
    kind: Literal["hye"] = "hye"

    name = "Healthy-years equivalent"
    short_name = "Healthy years"
    method = "hye"
    unit = " years"

    @classmethod
    def table_from(cls, stored: float) -> SearchTable:
        return hye_table(stored)

    @property
    def rests_on(self) -> int | None:
        return self.after

    def outcome(self, number: int, progress: Progress) -> Outcome | None:
        first_stage = None if self.after is None else progress.work[self.after].outcome
        settled = settled_by(first_stage, self.years) if first_stage else None
        return settled or super().outcome(number, progress)

    def options(self, node: Node) -> tuple[str, str]:
        return years_text(node.amount, "healthy "), "the gamble"

    def fair_amount(self, utility: float, half: Half, table: SearchTable) -> float:
        return utility * self.years


class HealthyYears(ChanceTask):
    """Two stages for each state or profile."""

    kind: Literal["hye"]

    about = About(
        "Healthy-years equivalents", Family.TASKS, "Two stages, for states or for profiles."
    )
    takes_profiles = True

    def tables(self, setting: Setting) -> dict[str, StoredTable]:
        """A pool can need thousands of second stages, so only their years are stored."""
        spans = {self._years_of(state, setting) for state in self.states.listed}
        if self.states.same_as:
            spans.add(self.years_in(setting))
        return self.own_table(worse_than_dead=True) | {_table_name(x): x for x in sorted(spans)}

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        for state in self.hand(dealing):
            years = self._years_of(state, dealing.setting)
            first = self.step_fields(dealing.setting) | {"state": state, "years": years}
            second = first | {"table": _table_name(years), "search": "ping-pong"}
            yield GambleStep(**first)
            yield SecondStage(**second, after=len(dealing.steps) - 1)

    def describe(self, setting: Setting) -> str:
        how = "A gamble was found to equal the state, and then healthy years to equal the gamble."
        return self.in_words("two-stage healthy-years equivalents", before=how)

    def _years_of(self, state: str, setting: Setting) -> float:
        """A profile lasts as long as its spells together."""
        if is_profile(state):
            return sum(spell.years for spell in parse_profile(state, setting.system))
        return self.years_in(setting)


def _table_name(years: float) -> str:
    return f"hye:{years:g}"


PROCEDURE = Procedure((HealthyYears,), (SecondStage,), Path(__file__).parent)
