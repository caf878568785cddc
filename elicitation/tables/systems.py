"""Descriptive systems as people give them: by name, by level counts, or as a table."""

import codecs
import os
import re
from pathlib import Path, PurePath

from pydantic import ValidationError

from elicitation.errors import InputError, explain
from elicitation.systems.bundled import BUNDLED_SYSTEMS, bundled_system
from elicitation.systems.system import MAX_ATTRIBUTES, MAX_LEVELS, Attribute, System
from elicitation.tables.cells import fold, parse_id, parse_text, quote
from elicitation.tables.fields import Field
from elicitation.tables.limits import check_size
from elicitation.tables.numbers import Number
from elicitation.tables.reader import Record, read_records
from elicitation.tables.sources import Source, source_name
from elicitation.tables.table import Table, open_table

_LEVEL = Number(1, MAX_LEVELS, whole=True)

SYSTEM_FIELDS = (
    Field(
        "attribute",
        parse_id,
        aliases=("attribute name", "dimension", "domain", "attribut"),
        required=True,
    ),
    Field(
        "level",
        lambda text: _LEVEL(re.sub(r"(?i)^level\s*(?=\d)", "", text)),
        aliases=("level number", "niveau"),
        required=True,
        if_missing="refuse",
    ),
    Field(
        "description",
        aliases=("wording", "level description"),
        fallbacks=("text", "label"),
        required=True,
        if_missing="refuse",
    ),
)


def typed_system(text: str) -> System | None:
    """The system that a bundled name, or level counts such as `3,3,3,3,3`, stand for."""
    typed = text.strip().casefold()
    if typed in BUNDLED_SYSTEMS:
        return bundled_system(typed)
    if re.fullmatch(r"[0-9]{1,3}(\s*[,;x×\s-]\s*[0-9]{1,3})*,?", typed):
        return System.from_counts([int(count) for count in re.findall(r"[0-9]+", typed)])
    return None


def load_system(text: str, notes: list[str] | None = None) -> System:
    """What `typed_system` takes, or the path of a table or of a replication bundle's JSON.

    The reader's notes are added to `notes`. This opens any path, so it is not for web input.
    """
    if typed := typed_system(text):
        return typed
    if not os.path.exists(os.path.expanduser(text)):  # noqa: PTH110, PTH111 (these never raise)
        raise InputError(
            f"{quote(text)} is neither a system nor a file. Give {', '.join(BUNDLED_SYSTEMS)}, "
            "level counts such as 3,3,3,3,3, or a table of attribute, level and description."
        )
    if text.casefold().endswith(".json"):
        return _from_json(Path(text).expanduser())
    system, found = read_system(text)
    if notes is not None:
        notes.extend(found)
    return system


def _from_json(path: Path) -> System:
    """A table has no room for a system's back-off, which a fit may need."""
    try:
        check_size(path.stat().st_size)
        return System.model_validate_json(path.read_bytes().removeprefix(codecs.BOM_UTF8))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error
    except ValidationError as error:
        raise InputError(f"{path.name} is not a descriptive system:\n{explain(error)}") from None


def read_system(source: Source, *, name: str = "") -> tuple[System, tuple[str, ...]]:
    """Read one row per level, and give the system and the reader's notes."""
    with open_table(source, SYSTEM_FIELDS) as table:
        wording = _read_wording(table)
        table.findings.check()
        if len(wording) > MAX_ATTRIBUTES:
            raise InputError(f"It has {len(wording)} attributes. The limit is {MAX_ATTRIBUTES}.")
        for attribute, levels in wording.items():
            gaps = [str(n) for n in range(1, max(2, *levels) + 1) if n not in levels]
            if gaps:
                table.findings.fault(
                    f"Attribute {quote(attribute)} lacks level {', '.join(gaps)}. "
                    "Each attribute needs two or more levels, numbered from 1 for the best."
                )
        table.findings.check()
        names = list(wording)
        if numbered := all(re.fullmatch(r"[1-9][0-9]?", each) for each in names):
            names.sort(key=int)
        attributes = tuple(
            Attribute(
                name=f"Attribute {each}" if numbered else each,
                levels=tuple(text for _, text in sorted(wording[each].items())),
            )
            for each in names
        )
        system = System(name=name or PurePath(source_name(source)).stem, attributes=attributes)
        return system, table.findings.remarks


def _levels_across(table: Table) -> list[Record]:
    """One row for each attribute, under the headings `Level 1`, `Level 2` and so on."""
    found = (re.fullmatch(r"level([1-9][0-9]?)", fold(heading)) for heading in table.headings)
    levels = {i: int(match[1]) for i, match in enumerate(found) if match}
    if "level" in table.matched or "attribute" not in table.matched or len(levels) < 2:
        return []
    if max(levels.values()) > MAX_LEVELS:
        raise InputError(f"It has {max(levels.values())} levels. The limit is {MAX_LEVELS}.")
    table.read_as = {i: f"level {level}" for i, level in levels.items()}
    wanted = [table.column("attribute"), *((i, parse_text) for i in levels)]
    return [
        Record(row, {"attribute": attribute, "level": level, "description": text})
        for row, _, attribute, *texts in table.parse(wanted)
        for level, text in zip(levels.values(), texts, strict=True)
        if text
    ]


def _read_wording(table: Table) -> dict[str, dict[int, str]]:
    """An attribute's name may stand once, beside its first level."""
    wording: dict[str, dict[int, str]] = {}
    spelt: dict[str, str] = {}
    attribute = ""
    for row, values in _levels_across(table) or read_records(table):
        level = values["level"]
        if named := values["attribute"]:
            attribute = spelt.setdefault(" ".join(named.casefold().split()), named)
        elif not attribute or level == 1:
            place = table.place(table.matched["attribute"])
            table.findings.fault("The attribute is missing.", row, place)
            continue
        levels = wording.setdefault(attribute, {})
        if level in levels:
            place = table.place(table.matched.get("level", table.matched["attribute"]))
            table.findings.fault(f"Level '{level}' of {quote(attribute)} comes twice.", row, place)
        levels[level] = values["description"]
    return wording
