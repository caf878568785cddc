"""Numbers as people type them, in a table's cell or in a form."""

import math
import re
import unicodedata
from dataclasses import dataclass

from elicitation.errors import InputError
from elicitation.tables.cells import quote

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-"))
_CLEAN = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


@dataclass(frozen=True)
class Number:
    """A parser of finite numbers within bounds. `0,75` is 0.75, and `1.234,5` is 1234.5."""

    low: float = -math.inf
    high: float = math.inf
    whole: bool = False
    percent: bool = False
    """Accept `12%`, as 0.12."""

    def __call__(self, text: str, decimal: str = "") -> float:
        """`decimal` is the decimal mark, where it is known: `1,234` cannot be read without it."""
        typed = unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).strip()
        divisor = 1
        if self.percent and typed.endswith("%"):
            typed, divisor = typed[:-1].rstrip(), 100
        if either := _EITHER.fullmatch(typed):
            number = self._settle(typed, either[1], decimal, divisor)
        elif _PLAIN.fullmatch(typed):
            number = float(typed.replace(",", ".")) / divisor
        elif grouped := _GROUPED.fullmatch(typed):
            fraction = (grouped[3] or "").replace(",", ".")
            number = float(grouped[1].replace(grouped[2], "") + fraction) / divisor
        else:
            raise InputError(f"{quote(text)} is not a number. Write it like 12, 0.75 or -0.4.")
        if not self._allows(number):
            raise InputError(f"{quote(text)} is not {self._wanted()}.")
        return int(number) if self.whole else number + 0.0  # Adding 0 turns −0 into 0.

    def _settle(self, typed: str, mark: str, decimal: str, divisor: int) -> float:
        small = float(typed.replace(",", ".")) / divisor
        large = float(typed.replace(mark, "")) / divisor
        if mark == decimal or not self._allows(large):
            return small
        if decimal or (mark == "," and self.whole):
            return large
        if mark == "." and not self.whole:
            return small
        raise InputError(
            f"{quote(typed)} could mean {small:g} or {large:g}. "
            "Write it with no mark between thousands, and a point before any decimals."
        )

    def _allows(self, number: float) -> bool:
        within = math.isfinite(number) and self.low <= number <= self.high
        return within and (number.is_integer() or not self.whole)

    def _wanted(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.low > -math.inf and self.high < math.inf:
            return f"{kind} from {self.low:.10g} to {self.high:.10g}"
        if self.low > -math.inf:
            return f"{kind} of {self.low:.10g} or more"
        return f"{kind} of {self.high:.10g} or less" if self.high < math.inf else f"{kind} in range"


def parse_decimal(text: str) -> float:
    """Read a number that never runs to thousands, so that `1,000` is 1."""
    if _CLEAN.fullmatch(text):
        return float(text) + 0.0
    return Number()(text, "." if "." in text else ",")


def decimal_mark(cells: list[str]) -> str:
    """The one decimal mark that these numbers prove, or nothing."""
    proof = re.compile(r"(?:^\D?0|\d(?=[.,](?:\d{1,2}|\d{4,})$))([.,])\d+$")
    marks = {found[1] for cell in cells if (found := proof.search(cell.strip()))}
    return marks.pop() if len(marks) == 1 else ""
