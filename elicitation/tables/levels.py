"""A level in a cell: its number, or its description."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from elicitation.errors import InputError
from elicitation.systems.system import Attribute
from elicitation.tables.cells import fold, quote
from elicitation.tables.numbers import Number

_WORD_BEFORE = re.compile(r"(?i)^level\s*(?=\d)")
_NUMBER_BEFORE = re.compile(r"^[(\[]?\d\d?\s*[-–.:=,)\]]?\s+")


@dataclass(frozen=True)
class Level(Number):
    attributes: Sequence[Attribute] = ()
    """Those whose descriptions the column may hold."""

    def __call__(self, text: str, decimal: str = "") -> float:
        if not any(map(str.isalpha, text)):
            try:
                return super().__call__(text, decimal)
            except InputError:
                # A description may have no letters, as in `6/60` or `<5`.
                if level := self._exactly.get(text):
                    return level
                raise
        if level := self.described(text):
            return level
        if _WORD_BEFORE.match(text):
            return super().__call__(_WORD_BEFORE.sub("", text), decimal)
        try:
            return super().__call__(text, decimal)
        except InputError:
            raise InputError(
                f"{quote(text)} is neither a level's number nor its description."
            ) from None

    def described(self, text: str) -> int | None:
        """The level that these words describe, even after a code, as in `2. Some pain`."""
        for words in (text, _NUMBER_BEFORE.sub("", text)):
            if level := self._exactly.get(words) or self._folded.get(fold(words)):
                return level
        return None

    @cached_property
    def _exactly(self) -> dict[str, int]:
        return self._by_wording(str.strip)

    @cached_property
    def _folded(self) -> dict[str, int]:
        return self._by_wording(fold)

    def _by_wording(self, spell: Callable[[str], str]) -> dict[str, int]:
        found: dict[str, set[int]] = {}
        for attribute in self.attributes:
            for level, description in enumerate(attribute.levels, 1):
                found.setdefault(spell(description), set()).add(level)
        return {words: min(levels) for words, levels in found.items() if words and len(levels) == 1}
