"""What a kind of table holds, and which of a file's columns holds each part."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from elicitation.tables.cells import fold, parse_text, quote, tidy
from elicitation.tables.findings import Findings

Columns = Mapping[str, int | None]
"""Matches made by hand: a field's name to its column, counted from 0, or to None for no column."""


@dataclass(frozen=True)
class Field:
    name: str
    parse: Callable[[str], Any] = parse_text
    """Given trimmed text that is not missing. Raises InputError, quoting the text."""
    aliases: tuple[str, ...] = ()
    """Other headings that mean the same. Case, spacing and punctuation never matter."""
    fallbacks: tuple[str, ...] = ()
    """Vaguer headings, such as `id`, taken only when there is no better one."""
    required: bool = False
    """The column must be there."""
    if_missing: Literal["keep", "skip", "refuse"] = "keep"
    """What `read_table` does with a row that has no value here."""
    label: str = ""
    """What a preview calls it, where that is not its name."""
    roles: tuple[str, ...] = ()
    """What else a person may call it when they name its column."""
    wrong_units: str = ""
    """A pattern of the units that show a heading to mean something else, as in `Weight (kg)`."""

    @property
    def tiers(self) -> tuple[frozenset[str], ...]:
        groups = ((self.name,), self.aliases, self.fallbacks)
        return tuple(frozenset(map(fold, group)) - {""} for group in groups)


_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


def spellings(heading: str) -> set[str]:
    """A heading folded, with and without a closing remark such as `(years)`."""
    return {fold(heading), fold(_REMARK.sub("", heading))}


def match_columns(
    headings: Sequence[str], fields: Sequence[Field], by_hand: Columns, findings: Findings
) -> dict[str, int]:
    """Each matched field's column, counted from 0."""
    matched = _match_by_hand(headings, fields, by_hand, findings)
    spelt = [spellings(heading) for heading in headings]
    for field in fields:
        if field.name in by_hand:
            continue
        free = [i for i in range(len(headings)) if i not in matched.values()]
        tiers = [[i for i in free if spelt[i] & tier] for tier in field.tiers]
        tiers = [[i for i in tier if _units_fit(headings[i], field, findings)] for tier in tiers]
        if not (best := next(filter(None, tiers), None)):
            continue
        matched[field.name] = best[0]
        if len(best) > 1:
            rivals = " and ".join(quote(headings[i]) for i in best)
            findings.fault(
                f"Columns {rivals} could each be the {field.name}. Rename or remove all but one."
            )
        elif passed := [quote(headings[i]) for tier in tiers for i in tier if i != best[0]]:
            findings.note(
                f"The {field.name} was read from column {quote(headings[best[0]])}, "
                f"not from {' or '.join(passed)}."
            )
    return matched


def _units_fit(heading: str, field: Field, findings: Findings) -> bool:
    remark = _REMARK.search(heading) if field.wrong_units else None
    if remark and re.search(rf"(?i)\b({field.wrong_units})\b", remark[1]):
        findings.note(f"Column {quote(heading)} was not read as the {field.name}, given its units.")
        return False
    return True


def columns_named(
    headings: Sequence[str],
    fields: Sequence[Field],
    by_heading: Mapping[str, str],
    findings: Findings,
) -> Columns:
    """The matches that `--column ROLE=HEADING` makes."""
    named: dict[str, int | None] = {}
    for role, heading in by_heading.items():
        found = _same(tidy(role), [(field.name, *field.roles) for field in fields])
        found = found or _same(role, [field.aliases for field in fields])
        columns = _same(tidy(heading), [(each,) for each in headings]) if tidy(heading) else []
        if not found:
            known = ", ".join(field.roles[0] if field.roles else field.name for field in fields)
            findings.fault(f"{quote(role)} is not a role. The roles are {known}.")
        elif (name := fields[found[0]].name) in named:
            findings.fault(f"The {name} was given a column twice.")
        elif len(columns) > 1:
            findings.fault(f"{len(columns)} columns are headed {quote(heading)}. Rename one.")
        elif tidy(heading) and not columns:
            findings.fault(f"No column is headed {quote(heading)}. {listed_headings(headings)}")
        else:
            named[name] = columns[0] if columns else None
    findings.check()
    return named


def listed_headings(headings: Sequence[str]) -> str:
    return f"The headings are {', '.join(quote(each) for each in headings[:30] if each)}."


def _same(text: str, names: Sequence[Sequence[str]]) -> list[int]:
    """The places of those names that are `text` exactly, or failing that nearly."""
    for spell in (str, str.casefold, fold):
        found = [i for i, each in enumerate(names) if spell(text) in map(spell, each)]
        if found and spell(text):
            return found
    return []


def _match_by_hand(
    headings: Sequence[str], fields: Sequence[Field], by_hand: Columns, findings: Findings
) -> dict[str, int]:
    names = [field.name for field in fields]
    matched: dict[str, int] = {}
    for name, column in by_hand.items():
        if column is None or name not in names:
            continue
        if not 0 <= column < len(headings):
            findings.fault(f"The column that was chosen for the {name} is not in this file.")
        elif column in matched.values():
            findings.fault(f"Column {quote(headings[column])} is matched twice.")
        else:
            matched[name] = column
    return matched
