"""The time trade-off: years in a state, against fewer in full health."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from elicitation.errors import InputError
from elicitation.procedures.contract import (
    Ability,
    About,
    Dealing,
    Family,
    Label,
    Procedure,
    Setting,
    Step,
)
from elicitation.procedures.search import Search, inward
from elicitation.procedures.searching import OFFERS, SEARCH_LABEL, Grid
from elicitation.procedures.table import StoredTable
from elicitation.procedures.tasks import StateTask
from elicitation.procedures.trade_off.composite import composite_table
from elicitation.procedures.trade_off.quality import FLAGS, warning_signs
from elicitation.procedures.trade_off.step import TradeOffStep
from elicitation.procedures.trade_off.tables import TradeOffForm, default_grid, trade_off_table

_FORM_NAMES = {"composite": "Composite form", "mvh": "MVH form", "torrance": "Torrance form"}
_IN_THE_REPORT = {
    "torrance": (
        "time trade-off in Torrance's form",
        "A state worse than dead was followed by years in full health and held against dying at "
        "once, and its value was scaled to end at −1.",
    ),
    "mvh": (
        "time trade-off in the MVH form",
        "A state worse than dead was followed by years in full health and held against dying at "
        "once, and its value was bounded at −1.",
    ),
    "composite": (
        "composite time trade-off",
        "A state worse than dead was valued after a lead time in full health as long as the "
        "state, so that values end at −1.",
    ),
}


class TradeOff(StateTask):
    kind: Literal["trade-off"]
    form: TradeOffForm
    search: Search | None = None
    """In place of the form's own search."""
    grid: Grid | None = None
    """Healthy years, in the order that ping-pong takes them."""
    example: bool = False
    """A coached practice. In the composite form, its second state opens with the lead time."""

    about = About(
        "Time trade-off",
        Family.TASKS,
        "Years in a state, against fewer healthy years.",
        "about-trade-off",
    )
    labels = {
        "form": Label(
            "Form for states worse than dead",
            choices={
                "composite": "Composite: extra healthy years come first",
                "mvh": "MVH: the state, then healthy years",
                "torrance": "Torrance: healthy years, then the state",
            },
        ),
        "search": SEARCH_LABEL,
        "grid": Label(
            "Your own grid", "Healthy years in ping-pong order, with spaces. Optional.", OFFERS
        ),
        "example": Label("Worked example", "A practice with coaching on the screen."),
    }
    starts_with = {"states": {}, "form": "composite"}
    abilities = frozenset({Ability.LENDS_STATES, Ability.CAN_BE_REVIEWED, Ability.CAN_BE_REPEATED})

    @classmethod
    def outline(cls, part: Mapping[str, Any]) -> str:
        return _FORM_NAMES.get(part.get("form", ""), "")

    @property
    def is_practice(self) -> bool:
        return self.practice or self.example

    @property
    def is_discussed(self) -> bool:
        return self.group and not self.is_practice

    @property
    def search_name(self) -> str:
        if self.search or self.grid or self.form == "torrance":
            return self.search or "ping-pong"
        return self.form

    def check(self, setting: Setting) -> None:
        super().check(setting)
        years, grid = self.years_in(setting), self.grid
        if grid and (min(grid) < 0 or max(grid) > years or len(set(grid)) < len(grid)):
            raise InputError(f"A grid lists years from 0 to {years:g}, once each.")

    def tables(self, setting: Setting) -> dict[str, StoredTable]:
        years = self.years_in(setting)
        if self.search_name == "composite":
            table = composite_table(years)
        elif self.search_name == "mvh":
            table = trade_off_table("mvh", years)
        else:
            grid = self.grid or inward(default_grid(self.form, years))
            table = trade_off_table(self.form, years, self.search or "ping-pong", grid)
        return {self.id: table.model_dump(mode="json")}

    def deal(self, dealing: Dealing) -> Iterable[Step]:
        for place, state in enumerate(self.hand(dealing)):
            yield TradeOffStep(
                **self.step_fields(dealing.setting),
                state=state,
                table=self.id,
                search=self.search_name,
                form=self.form,
                example=self.example,
                opens_worse=self.example and self.search_name == "composite" and place == 1,
                discussed=self.is_discussed,
            )

    def describe(self, setting: Setting) -> str:
        how, worse = _IN_THE_REPORT[self.form]
        who = "As a worked example, they" if self.example else self.who
        first = f"{who} valued {self.states.in_words} by {how}."
        search = f"a {self.search} search" if self.search else "the form's own search"
        grid = f" over {len(self.grid)} lengths of life" if self.grid else ""
        return first if self.is_practice else f"{first} Offers followed {search}{grid}. {worse}"


PROCEDURE = Procedure((TradeOff,), (TradeOffStep,), Path(__file__).parent, FLAGS, warning_signs)
