"""Where a valuations table keeps its values: in one column, one per method, or one per state."""

import re
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.systems.system import System
from elicitation.tables.cells import MISSING
from elicitation.tables.state_cells import parse_state_or_profile
from elicitation.tables.table import Table
from scoring.tables.valuation_fields import COLUMN_METHODS

_STATE_HEADING = re.compile(
    r"(?:(?P<before>c?tto|sg|vas)|health.?state|state|utility|value|hs|[xvsu])??[\s_.:]*"
    r"(?P<state>dead|death|\d[\d\s.,;:>_+e–-]*?)[\s_.(]*(?P<after>c?tto|sg|vas)?\)?",
    re.IGNORECASE,
)


class ValueColumn(NamedTuple):
    column: int
    method: str = ""
    """The method that the heading names, if it does."""
    state: str = ""
    """The state that the heading names, if it does."""


def named_value_columns(table: Table) -> list[ValueColumn]:
    _prefer_chosen(table)
    by_method = [ValueColumn(table.matched[m], m) for m in COLUMN_METHODS if m in table.matched]
    if "value" not in table.matched:
        return by_method
    value = table.matched["value"]
    if by_method and "method" not in table.matched:
        table.findings.fault(
            f"Columns {table.place(value)} and {table.place(by_method[0].column)} could each "
            "hold the values. Rename or remove one, or add a column 'method'."
        )
    return [ValueColumn(value)]


def _prefer_chosen(table: Table) -> None:
    """A column that was chosen as the value leaves no doubt about a rival, nor the reverse."""
    chosen = {name for name, column in table.by_hand.items() if column is not None}
    rivals = (
        [*COLUMN_METHODS] if "value" in chosen else ["value"] if chosen & {*COLUMN_METHODS} else []
    )
    for name in filter(table.guessed, rivals):
        table.findings.note(f"Column {table.place(table.matched.pop(name))} was not read.")


def has_state_headings(table: Table, system: System) -> bool:
    """Two digits are too few to tell a state from a question's number."""
    found = filter(None, (_STATE_HEADING.fullmatch(heading[:200]) for heading in table.headings))
    digits = max(3, len(system.counts))
    return sum(sum(map(str.isdigit, match["state"])) >= digits for match in found) > 1


def state_value_columns(table: Table, system: System) -> list[ValueColumn]:
    """Columns headed with a state: `11211`, R's `X11211`, Stata's `_11211`, or `tto_11211`."""
    found = []
    for i, heading in enumerate(table.headings):
        match = _STATE_HEADING.fullmatch(heading[:200])
        if not match or i in table.matched.values():
            continue
        method = (match["before"] or match["after"] or "").lower().removeprefix("c")
        try:
            state = parse_state_or_profile(match["state"].replace("_", "-"), system)
        except InputError as error:
            # A short name such as `v1` is some other variable, not a mistyped state.
            if heading[0].isdigit() or len(match["state"]) >= max(3, len(system.counts) - 1):
                table.findings.fault(str(error), table.layout.header[0], str(i + 1))
        else:
            found.append(ValueColumn(i, method, state))
    if found:
        _note_near_misses(table, system, {each.column for each in found})
    return found


def _note_near_misses(table: Table, system: System, taken: set[int]) -> None:
    """A column whose heading is lost or mistyped would take its valuations with it."""
    like_a_state = re.compile(rf"\d{{{len(system.counts)}}}")
    missed = [
        table.place(i)
        for i, heading in enumerate(table.headings)
        if i not in taken
        and i not in table.matched.values()
        and (like_a_state.search(heading) or (_is_lost(heading) and i > 0 and any(table.sample(i))))
    ]
    if missed:
        more = ", ..." if len(missed) > 5 else ""
        table.findings.note(
            f"These columns were not read as states: {', '.join(missed[:5])}{more}."
        )


def _is_lost(heading: str) -> bool:
    return heading in MISSING or heading.startswith("#")
