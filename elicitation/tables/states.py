"""Where a table keeps its states: in one column, or in one column per attribute."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from elicitation.errors import InputError
from elicitation.systems.system import System
from elicitation.tables.cells import MISSING, fold, quote
from elicitation.tables.column_values import Parser
from elicitation.tables.fields import Field
from elicitation.tables.level_columns import EQ_5D, LevelColumns, is_unnamed_five
from elicitation.tables.levels import Level
from elicitation.tables.sources import Source
from elicitation.tables.state_cells import parse_state
from elicitation.tables.table import Table, open_table

STATE_ADVICE = ", or give each attribute a column headed with its name"

_NUMBERED = ("attr", "a", "dimension", "dim", "d", "level")


class StateList(NamedTuple):
    states: list[str]
    notes: tuple[str, ...]


def read_states(source: Source, system: System) -> StateList:
    """Read the codes of a list of states, in order. Missing ones are left out and noted."""
    with open_table(source, state_fields(system)) as table:
        states = [state for state in states_by_row(table, system, "left out") if state]
        if not states:
            raise InputError("No row has a state.")
        return StateList(states, table.findings.notes)


def states_by_row(table: Table, system: System, if_missing: str) -> list[str | None]:
    """The state in each of the table's rows. A bare list needs no heading."""
    _allow_bare_list(table)
    where = StateColumns(table, system)
    if not where.found:
        table.lacks("state", STATE_ADVICE)
    table.check_headings()
    states = []
    for row, _, state in where.parse([]):
        if state is None:
            table.findings.missing(row, where.place, if_missing)
        states.append(state)
    table.findings.check()
    return states


def state_fields(
    system: System, parse: Callable[[str, System], str] = parse_state
) -> tuple[Field, ...]:
    """The `state` field, and `attribute 1`, `attribute 2` and so on to stand in its place."""
    state = Field(
        "state",
        lambda text: parse(text, system),
        aliases=("health state", "states", "health states", "state code", "profile", "état"),
        fallbacks=("hs", "health profile", "eq5d", "eq5d state", "eq5d profile"),
    )
    usual = is_unnamed_five(system)
    attributes = (
        Field(
            f"attribute {j}",
            Level(1, len(attribute.levels), whole=True, attributes=(attribute,)),
            aliases=(attribute.name, *(EQ_5D[j - 1] if usual else ())),
            fallbacks=tuple(f"{prefix}{j}" for prefix in _NUMBERED),
            label=f"level of {attribute.name}",
            roles=(attribute.name, str(j)),
        )
        for j, attribute in enumerate(system.attributes, 1)
    )
    return state, *attributes


class StateColumns:
    """The columns that give a table's states."""

    def __init__(self, table: Table, system: System, *, levels_expected: bool = True) -> None:
        self._table, self._system = table, system
        levels = LevelColumns(table, system)
        self._names = levels.names
        if table.guessed("state"):
            self._choose_state_or_levels(levels)
        self.whole = "state" in table.matched
        if self.whole:
            self._names = ["state"]
        else:
            levels.match(expected=levels_expected)
            if any(name in table.matched or name in table.undecided for name in self._names):
                for name in self._names:
                    if name not in table.matched:
                        table.lacks(name)
        self.found = any(name in table.matched or name in table.undecided for name in self._names)
        self.columns = [table.matched[name] for name in self._names if name in table.matched]
        places = ", ".join(map(table.place, self.columns))
        self.place = f"column{'' if self.whole else 's'} {places}"

    def parse(self, others: Sequence[tuple[int | None, Parser]]) -> Iterator[tuple[Any, ...]]:
        """As `Table.parse`, with each row's state before the values of `others`."""
        if self.whole:
            return self._table.parse([(self.columns[0], self._state_or_none), *others])
        return self._join_levels(
            self._table.parse([*map(self._table.column, self._names), *others])
        )

    def _state_or_none(self, text: str) -> Any:
        """Where 9 means no answer, `11921` is a state with a level missing."""
        try:
            return self._table.fields["state"].parse(text)
        except InputError:
            digits = text.removesuffix(".0")
            levels = list(digits) if digits.isdecimal() else re.split(r"[,;\s-]+", text)
            whole = len(levels) == len(self._system.counts)
            if whole and any(level in self._table.missing for level in levels):
                return None
            raise

    def _join_levels(self, rows: Iterator[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
        end = 2 + len(self._names)
        codes: dict[tuple[int, ...], str] = {}
        for row in rows:
            levels = row[2:end]
            if levels not in codes and None not in levels:
                codes[levels] = self._system.code(levels)
            yield row[0], row[1], codes.get(levels), *row[end:]

    def _choose_state_or_levels(self, levels: LevelColumns) -> None:
        """A column headed `State` may hold Texas, or the state at another visit."""
        table = self._table
        column = table.matched["state"]
        states = self._sample("state")
        if any(table.by_hand.get(name) is not None for name in self._names):
            del table.matched["state"]
        elif levels.all_recognised and not any(states) and self._holds_text(column):
            del table.matched["state"]
            table.findings.note(
                f"Column {table.place(column)} holds no health states, so the levels were read."
            )
        elif all(name in table.matched for name in self._names):
            for state, *row in zip(states, *map(self._sample, self._names), strict=True):
                if state and None not in row and state != (code := self._system.code(row)):
                    table.findings.guess(
                        f"Column {table.place(column)} was read, and not the columns of levels, "
                        f"which differ from it: {quote(state)} stands beside {quote(code)}."
                    )
                    return

    def _holds_text(self, column: int) -> bool:
        return any(cell.strip() not in MISSING for cell in self._table.sample(column))

    def _sample(self, name: str) -> list[Any]:
        """A field's first values, with None for any that cannot be read."""
        column, parse = self._table.matched[name], self._table.fields[name].parse
        cells, labels = self._table.sample(column), self._table.labels(column)
        values = {}
        for cell in set(cells):
            for text in (cell, labels.get(cell, "")):
                with suppress(InputError):
                    values[cell] = parse(self._table.text(text.strip()))
        return [values.get(cell) for cell in cells]


def _allow_bare_list(table: Table) -> None:
    grid = table.layout.grid
    first = grid.head[0][1]
    if table.matched or grid.named or not all(_is_bare_state(cell) for cell in first):
        return
    if len(first) == 1:
        table.layout = table.layout._replace(header=(0, ["state"]), body=grid.head)
    elif grid.separator:
        # Levels with separators between them, as in `2,2,1,4`, were split into cells.
        rows = grid.rows
        joined = replace(grid, rows=lambda: ((n, [" ".join(cells)]) for n, cells in rows()))
        table.layout = table.layout._replace(grid=joined, header=(0, ["state"]), body=grid.head)
    else:
        return
    table.headings, table.matched = ["state"], {"state": 0}


def _is_bare_state(cell: str) -> bool:
    return cell.strip()[:1].isdigit() or fold(cell) == "dead"
