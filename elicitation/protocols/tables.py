"""Compiling the tables that a protocol's searches need."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

from elicitation.procedures.composite import composite_table
from elicitation.procedures.gamble import GRIDS, gamble_table
from elicitation.procedures.hye import hye_table
from elicitation.procedures.search import inward
from elicitation.procedures.table import SearchTable
from elicitation.procedures.trade_off import default_grid, trade_off_table
from elicitation.protocols import sections as kinds
from elicitation.protocols.plan import Plan, SearchStep
from elicitation.protocols.protocol import Protocol
from elicitation.systems.profiles import is_profile, parse_profile

Stored = dict[str, Any] | float
"""A table as JSON or, for a second stage, just the years that `hye_table` makes it from."""

_MOST_REMEMBERED = 200
"""Tables of one protocol. It has at most 60 besides its second stages."""


def search_name(section: kinds.TradeOff) -> str:
    if section.search or section.grid or section.form == "torrance":
        return section.search or "ping-pong"
    return section.form


def years_in(state: str, section: kinds.Task, protocol: Protocol) -> float:
    """A profile lasts as long as its spells together; a state, as long as its section says."""
    if is_profile(state):
        return sum(spell.years for spell in parse_profile(state, protocol.system))
    return protocol.years_of(section)


def second_stage_name(years: float) -> str:
    return f"hye:{years:g}"


class Tables(Mapping[str, SearchTable]):
    """A protocol's tables, each read or compiled when it is first looked up.

    A pool of profiles can need thousands of second stages, of which one person meets a few.
    """

    def __init__(
        self, names: Callable[[], Collection[str]], stored: Callable[[str], Stored | None]
    ) -> None:
        self._names, self._stored = cache(names), stored
        self._table = lru_cache(maxsize=_MOST_REMEMBERED)(self._load)

    def __getitem__(self, name: str) -> SearchTable:
        return self._table(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())

    def __len__(self) -> int:
        return len(self._names())

    def _load(self, name: str) -> SearchTable:
        stored = self._stored(name)
        if stored is None:
            raise KeyError(name)
        return SearchTable.model_validate(stored) if isinstance(stored, dict) else hye_table(stored)


def tables_to_store(protocol: Protocol) -> dict[str, Stored]:
    """Each searching section's table under its id, and second stages under their duration."""
    tables: dict[str, Stored] = {}
    for section in protocol.sections:
        if table := _own_table(section, protocol):
            tables[section.id] = table.model_dump(mode="json")
        if isinstance(section, kinds.HealthyYears):
            spans = {years_in(state, section, protocol) for state in section.states.listed}
            if section.states.same_as:
                spans.add(protocol.years_of(section))
            tables |= {second_stage_name(years): years for years in sorted(spans)}
    return tables


def tables_of(protocol: Protocol) -> Tables:
    stored = tables_to_store(protocol)
    return Tables(stored.keys, stored.get)


def tables_used(tables: Mapping[str, SearchTable], plans: Iterable[Plan]) -> dict[str, SearchTable]:
    """Those that a device needs for these plans, as a protocol may have thousands."""
    used = {step.table for plan in plans for step in plan.steps if isinstance(step, SearchStep)}
    return {name: tables[name] for name in sorted(used)}


def compile_tables(protocol: Protocol) -> dict[str, SearchTable]:
    """All of them at once. `tables_of` costs only what is looked up."""
    return dict(tables_of(protocol))


def _own_table(section: kinds.Section, protocol: Protocol) -> SearchTable | None:
    if isinstance(section, kinds.TradeOff):
        return _trade_off(section, protocol.years_of(section))
    if isinstance(section, kinds.Horizon):
        return gamble_table(GRIDS["chance-board"], worse_than_dead=False)
    if isinstance(section, kinds.GambleTask):
        crosses = isinstance(section, kinds.HealthyYears) or (
            isinstance(section, kinds.Gamble) and section.worse_than_dead
        )
        return gamble_table(section.chances, section.search, worse_than_dead=crosses)
    return None


def _trade_off(section: kinds.TradeOff, years: float) -> SearchTable:
    if search_name(section) == "composite":
        return composite_table(years)
    if search_name(section) == "mvh":
        return trade_off_table("mvh", years)
    grid = section.grid or inward(default_grid(section.form, years))
    return trade_off_table(section.form, years, section.search or "ping-pong", grid)
