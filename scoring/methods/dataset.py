"""Every table that a model may read."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Protocol, Self

import numpy as np

from elicitation.systems.system import System
from scoring.methods.valuations import Valuations


class AnswerTable(Protocol):
    """A frozen dataclass with an array for each column, and its rows sorted by their content."""

    def __len__(self) -> int: ...

    def of_respondents(self, respondents: Iterable[str]) -> Self: ...


@dataclass(frozen=True, eq=False)
class Dataset:
    """Each field is an AnswerTable.

    The methods go through the fields and name none, so a subgroup and a digest cover a new one.
    """

    valuations: Valuations

    @property
    def system(self) -> System:
        return self.valuations.system

    @property
    def tables(self) -> dict[str, AnswerTable]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __len__(self) -> int:
        """The rows of all the tables."""
        return sum(map(len, self.tables.values()))

    def of_respondents(self, respondents: Iterable[str]) -> Self:
        wanted = set(respondents)
        return self._with({name: x.of_respondents(wanted) for name, x in self.tables.items()})

    def only(self, names: Collection[str]) -> Self:
        """With no rows in any other table."""
        others = {name: table for name, table in self.tables.items() if name not in names}
        return self._with({name: table.of_respondents(()) for name, table in others.items()})

    def content(self) -> Iterator[bytes]:
        """Every column of every table, for a digest."""
        for table in self.tables.values():
            for part in vars(table).values():
                yield part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()

    def _with(self, tables: dict[str, Any]) -> Self:
        return replace(self, **tables)
