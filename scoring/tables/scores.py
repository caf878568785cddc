"""Scoring a table of states, keeping its other columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from elicitation.tables.cells import fold, guard
from elicitation.tables.columns import distinct_headings
from elicitation.tables.layout import is_running_count
from elicitation.tables.sources import Source
from elicitation.tables.states import state_fields, states_by_row
from elicitation.tables.table import Table, open_table
from scoring.methods.value_sets import ValueSet

_SIGNED_NUMBER = re.compile(r"[+-](\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?%?")


class ScoredTable(NamedTuple):
    headings: list[str]
    rows: Iterator[list[str]]
    """Cells fit to write as CSV: a formula among them is guarded, and a number is not."""
    notes: tuple[str, ...]


def six_decimals(utility: float) -> str:
    return f"{utility:z.6f}"


def utilities_by_state(value_set: ValueSet, states: Sequence[str | None]) -> dict[str, float]:
    distinct = [state for state in dict.fromkeys(states) if state]
    return dict(zip(distinct, value_set.score(distinct).tolist(), strict=True)) if distinct else {}


@contextmanager
def score_table(source: Source, value_set: ValueSet) -> Iterator[ScoredTable]:
    """Check every state first, and then stream the rows, each with its utility at the end."""
    with open_table(source, state_fields(value_set.system)) as table:
        states = states_by_row(table, value_set.system, "given no utility")
        utilities = utilities_by_state(value_set, states)
        kept = _columns_to_keep(table)
        at = kept.index(table.matched["state"]) if "state" in table.matched else None
        headings = distinct_headings([_passed_on(table, table.headings[i]) for i in kept])
        if at is None:
            headings.append(_unused("state", headings))
        else:
            headings[at] = _unused("state", headings[:at] + headings[at + 1 :])
        headings.append(_unused("utility", headings))
        if headings[-1] != "utility":
            table.findings.note(f"There is a utility column already. Ours is '{headings[-1]}'.")

        def rows() -> Iterator[list[str]]:
            for (_, cells), state in zip(table.rows(), states, strict=True):
                row = [_passed_on(table, cells[i]) for i in kept]
                if at is None:
                    row.append(state or "")
                else:
                    row[at] = state or ""
                yield [*row, six_decimals(utilities[state]) if state else ""]

        yield ScoredTable(headings, rows(), table.findings.notes)


def _columns_to_keep(table: Table) -> list[int]:
    """All but the unnamed ones that hold nothing, or only count the rows."""
    unnamed = {i for i, heading in enumerate(table.headings) if not heading}
    if 0 in unnamed and is_running_count(table.sample(0)):
        unnamed.remove(0)
    used = {i for _, cells in table.rows() for i in unnamed if cells[i].strip()} if unnamed else ()
    return [i for i, heading in enumerate(table.headings) if heading or i in used]


def _passed_on(table: Table, cell: str) -> str:
    text = cell.replace("\0", "").strip().replace("\r\n", "\n").replace("\r", "\n")
    if not text.startswith(("=", "+", "-", "@")) or _SIGNED_NUMBER.fullmatch(text):
        return text
    return guard(table.text(text), formulas=True)


def _unused(name: str, headings: list[str]) -> str:
    taken = set(map(fold, headings))
    names = (name, *(f"{name}_{n}" for n in range(2, len(headings) + 2)))
    return next(each for each in names if fold(each) not in taken)
