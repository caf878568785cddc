"""Reading a table of the population into a quota's cells."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from elicitation.errors import InputError
from elicitation.fieldwork.quotas import QuotaRule, Variable
from elicitation.tables.cells import fold, quote
from elicitation.tables.fields import Field
from elicitation.tables.numbers import Number
from elicitation.tables.reader import Record, read_records
from elicitation.tables.sources import Source, source_name
from elicitation.tables.table import Table, open_table
from elicitation.words import counted

_TOTALS = {"total", "totals", "all", "allages", "sum", "both", "persons", "grandtotal"}
_SAME = ({"male", "man", "men"}, {"female", "woman", "women"})
_OUTSIDE = -1
_SIZE = "population"
_OTHER_SIZES = ("share", "percent", "percentage", "proportion", "count", "people")


class Population(NamedTuple):
    percentages: tuple[float | None, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Amount(Number):
    """A percent sign changes nothing: only the sizes relative to each other matter."""

    low: float = 0
    high: float = 1e12

    def __call__(self, text: str, decimal: str = "") -> float:
        return super().__call__(text.strip().removesuffix("%"), decimal)


def read_population(source: Source, rule: QuotaRule) -> Population:
    """A column for each variable, and one of head counts or shares. Finer rows are added up."""
    size = "population size" if any(v.question == _SIZE for v in rule.variables) else _SIZE
    fields = [
        Field(v.question, _group_parser(v), (f"{v.question} group", f"{v.question} band"), (), True)
        for v in rule.variables
    ]
    fields.append(Field(size, Amount(), _OTHER_SIZES, ("n", "value"), True, "refuse"))
    with open_table(source, fields) as table:
        records = _read_across(table, rule, size) or read_records(table)
        for row, values in records:
            blank = [v.question for v in rule.variables if values[v.question] is None]
            if blank and _OUTSIDE not in values.values() and not table.findings.at_fault(row):
                table.findings.fault(f"The {blank[0]} is missing.", row)
        table.findings.check()
    sums: dict[int, float] = {}
    rows: Counter[int] = Counter()
    for _, values in records:
        if _OUTSIDE in values.values():
            continue
        cell = 0
        for variable in rule.variables:
            cell = cell * len(variable.labels) + values[variable.question]
        sums[cell] = sums.get(cell, 0) + values[size]
        rows[cell] += 1
    if not (total := sum(sums.values())):
        raise InputError(f"{source_name(source)} gives no people for any cell of this quota.")
    notes = list(table.findings.remarks)
    if passed := len({row for row, values in records if _OUTSIDE in values.values()}):
        notes.append(f"Passed over {counted(passed, 'row')} of totals or of ineligible people.")
    if shared := [rule.labels[cell] for cell, count in rows.items() if count > 1]:
        notes.append(f"Rows in the same cell were added together: {_some(shared)}.")
    if absent := [label for cell, label in enumerate(rule.labels) if cell not in sums]:
        notes.append(f"These cells have no row, and so no limit: {_some(absent)}.")
    shares = (round(100 * sums[i] / total, 6) if i in sums else None for i in range(rule.size))
    return Population(tuple(shares), tuple(notes))


def _read_across(table: Table, rule: QuotaRule, size: str) -> list[Record]:
    """A census table: one question's options head the columns, and the cells count people."""
    lacking = [v for v in rule.variables if v.question not in table.matched]
    if len(lacking) != 1 or not lacking[0].options:
        return []
    across, groups = lacking[0], _groups(lacking[0])
    headed = {i: groups.get(fold(heading), _OUTSIDE) for i, heading in enumerate(table.headings)}
    columns = {i: group for i, group in headed.items() if group != _OUTSIDE}
    if len(columns) < 2:
        return []
    table.matched.pop(size, None)
    table.read_as = {i: f"{size}: {across.labels[group]}" for i, group in columns.items()}
    down = [v.question for v in rule.variables if v is not across]
    records = []
    for row, _, *parsed in table.parse(
        [*map(table.column, down), *((i, Amount()) for i in columns)]
    ):
        values: dict[str, Any] = dict(zip(down, parsed, strict=False))
        for (i, group), amount in zip(columns.items(), parsed[len(down) :], strict=True):
            if amount is None:
                table.findings.fault(f"The {size} is missing.", row, table.place(i))
            records.append(Record(row, values | {across.question: group, size: amount}))
    return records


def _groups(variable: Variable) -> dict[str, int]:
    """Each folded word's place among the labels. Statistics offices write `Females` or `Women`."""
    places = {fold(label): i for i, label in enumerate(variable.labels) if variable.options}
    known = dict.fromkeys((*_TOTALS, *map(fold, variable.options)), _OUTSIDE) | places
    alike = {
        word: known[own] for same in _SAME for own in sorted(same & set(known)) for word in same
    }
    known = alike | known
    return {f"{word}s": place for word, place in known.items()} | known


def _some(labels: list[str]) -> str:
    return "; ".join(labels[:5]) + (f" and {len(labels) - 5} more" if labels[5:] else "")


def _group_parser(variable: Variable) -> Callable[[str], int]:
    labels, known = variable.labels, _groups(variable)

    def parse(text: str) -> int:
        if text in labels:
            return labels.index(text)
        if fold(text) in known:
            return known[fold(text)]
        if variable.options:
            raise InputError(f"{quote(text)} is not one of {', '.join(labels)}.")
        low, high = _span(text)
        if variable.lowest is not None and high < variable.lowest:
            return _OUTSIDE
        too_low = variable.lowest is not None and max(low, 0) < variable.lowest
        if too_low or variable.band_of(low) != variable.band_of(high):
            raise InputError(f"{quote(text)} does not lie within one of {', '.join(labels)}.")
        return variable.band_of(low)

    return parse


def _span(text: str) -> tuple[float, float]:
    """The lowest and highest whole numbers of `42`, `18-29`, `65+` or `under 30`."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    plain = re.sub(r"\b(years?|yrs|aged?|old)\b|\s|[.,]0+$", "", plain)
    if found := re.fullmatch(r"(\d+)(?:(?:[-\u2010-\u2014\u2212]|to)(\d+))?", plain):
        low, high = float(found[1]), float(found[2] or found[1])
        if low <= high:
            return low, high
    if found := re.fullmatch(r"(\d+)(?:\+|plus|(?:and|or)(?:over|older|more|above))", plain):
        return float(found[1]), math.inf
    if found := re.fullmatch(r"(?:under|below|<)(\d+)", plain):
        return -math.inf, float(found[1]) - 1
    raise InputError(f"{quote(text)} is not a band. Write it like 42, 18 to 29, 65+ or under 30.")
