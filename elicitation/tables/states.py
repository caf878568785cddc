"""Where a table keeps its states: in one column, or in one column per attribute."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from elicitation.errors import InputError
from elicitation.systems.system import System
from elicitation.tables.cells import MISSING, fold
from elicitation.tables.fields import Field
from elicitation.tables.numbers import Number
from elicitation.tables.sources import Source
from elicitation.tables.state_cells import parse_state
from elicitation.tables.table import Parser, Table, open_table

STATE_ADVICE = ", or give each attribute a column headed with its name"

_NUMBERED = ("attr", "a", "dimension", "dim", "d", "level")
_EQ_5D = (
    ("mo", "mobility"),
    ("sc", "self-care"),
    ("ua", "usual activities", "activities", "activity"),
    ("pd", "pain/discomfort", "pain"),
    ("ad", "anxiety/depression", "anxiety"),
)
"""A five-attribute system given only by its counts is usually this one, in this order."""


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
    if not where.columns:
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
    usual = len(system.counts) == 5 and system.attributes[0].name == "Attribute 1"
    attributes = (
        Field(
            f"attribute {j}",
            Number(1, len(attribute.levels), whole=True),
            aliases=(attribute.name, *(_EQ_5D[j - 1] if usual else ())),
            fallbacks=tuple(f"{prefix}{j}" for prefix in _NUMBERED),
            label=f"level of {attribute.name}",
        )
        for j, attribute in enumerate(system.attributes, 1)
    )
    return state, *attributes


class StateColumns:
    """The columns that give a table's states. `columns` is empty where there are none."""

    def __init__(self, table: Table, system: System, *, by_position: bool = True) -> None:
        self._table, self._system = table, system
        self._names = [f"attribute {j}" for j in range(1, len(system.counts) + 1)]
        self.whole = "state" in table.matched
        if self.whole:
            self._names = ["state"]
        elif not any(name in table.matched for name in self._names):
            if by_position:
                self._match_by_position()
        else:
            for name in self._names:
                if name not in table.matched:
                    table.lacks(name)
        self.columns = [table.matched[name] for name in self._names if name in table.matched]
        places = ", ".join(map(table.place, self.columns))
        self.place = f"column{'' if self.whole else 's'} {places}"

    def parse(self, others: Sequence[tuple[int | None, Parser]]) -> Iterator[tuple[Any, ...]]:
        """As `Table.parse`, with each row's state before the values of `others`."""
        rows = self._table.parse([*map(self._table.column, self._names), *others])
        return rows if self.whole else self._join_levels(rows)

    def _join_levels(self, rows: Iterator[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
        end = 2 + len(self._names)
        codes: dict[tuple[int, ...], str] = {}
        for row in rows:
            levels = row[2:end]
            if levels not in codes and None not in levels:
                codes[levels] = self._system.code(levels)
            yield row[0], row[1], codes.get(levels), *row[end:]

    def _match_by_position(self) -> None:
        """Take unfamiliar columns in order, if exactly one for each attribute holds levels."""
        table = self._table
        spare = [
            i
            for i, heading in enumerate(table.headings)
            if any(map(str.isalpha, heading))
            and i not in table.matched.values()
            and fold(heading) not in ("id", "patient", "unnamed0", "sex", "gender")
            and _holds_levels(table.sample(i), max(self._system.counts))
        ]
        if len(spare) == len(self._names):
            table.matched.update(zip(self._names, spare, strict=True))
            pairs = zip(spare, self._system.attributes, strict=True)
            told = ", ".join(f"{table.place(i)} as {attribute.name}" for i, attribute in pairs)
            table.findings.note(f"Columns were taken in their order: {told}.")


def _holds_levels(cells: list[str], most: int) -> bool:
    texts = [cell.strip().removesuffix(".0") for cell in cells if cell.strip() not in MISSING]
    levels = {str(level) for level in range(1, most + 1)}
    return sum(text in levels for text in texts) > len(texts) * 0.8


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
