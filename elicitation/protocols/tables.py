"""Compiling the tables that a protocol's searches need."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache, lru_cache

from elicitation.procedures.registry import STEPS
from elicitation.procedures.searching import SearchStep
from elicitation.procedures.table import SearchTable, StoredTable
from elicitation.protocols.plan import Plan
from elicitation.protocols.protocol import Protocol

_MOST_REMEMBERED = 200
"""Tables of one protocol. It has at most 60 besides its second stages."""


class Tables(Mapping[str, SearchTable]):
    """A protocol's tables, each read or compiled when it is first looked up.

    A pool of profiles can need thousands of second stages, of which one person meets a few.
    """

    def __init__(
        self, names: Callable[[], Collection[str]], stored: Callable[[str], StoredTable | None]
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
        if isinstance(stored, dict):
            return SearchTable.model_validate(stored)
        step = STEPS[name.partition(":")[0]]
        assert issubclass(step, SearchStep)
        return step.table_from(stored)


def tables_to_store(protocol: Protocol) -> dict[str, StoredTable]:
    tables = (section.tables(protocol.setting) for section in protocol.sections)
    return {name: table for own in tables for name, table in own.items()}


def tables_of(protocol: Protocol) -> Tables:
    stored = tables_to_store(protocol)
    return Tables(stored.keys, stored.get)


def tables_used(tables: Mapping[str, SearchTable], plans: Iterable[Plan]) -> dict[str, SearchTable]:
    """Those that a device needs for these plans, as a protocol may have thousands."""
    used = {step.table for plan in plans for step in plan.steps if isinstance(step, SearchStep)}
    return {name: tables[name] for name in sorted(used)}
