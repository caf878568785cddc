"""Reading a sample list: the cases to approach, and how to reach them."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from elicitation.errors import InputError
from elicitation.tables.cells import parse_id, parse_text, quote
from elicitation.tables.fields import Field
from elicitation.tables.reader import read_table
from elicitation.tables.sources import Source

MAX_CASES = 50_000
MAX_REFERENCE = 60
MAX_DETAIL = 500
CONTACT_FIELDS = ("name", "phone", "email", "address", "note")
_ADDRESS_PARTS = {
    "address": ("street", "street address", "address 1", "address line 1"),
    "address 2": ("address line 2",),
    "address 3": ("address line 3",),
    "town": ("city", "town/city"),
    "postcode": ("postal code", "zip", "zip code"),
}


class Listed(NamedTuple):
    reference: str
    interviewer_id: int | None
    contact: Mapping[str, str]


def read_sample_list(
    source: Source, interviewers: Mapping[str, int]
) -> tuple[list[Listed], tuple[str, ...]]:
    """`interviewers` has the id for each user name that a row may give."""
    folded = {name.casefold(): pk for name, pk in interviewers.items()}
    seen: set[str] = set()

    def interviewer(text: str) -> int:
        if found := interviewers.get(text) or folded.get(text.casefold()):
            return found
        known = ", ".join(sorted(interviewers)[:20]) or "none yet"
        raise InputError(f"{quote(text)} is not one of this study's interviewers ({known}).")

    def check(values: dict[str, Any]) -> None:
        if values["reference"] in seen:
            raise InputError(f"An earlier row has the reference {quote(values['reference'])} too.")
        seen.add(values["reference"])
        for name, joined in _contact(values).items():
            if len(joined) > MAX_DETAIL:
                raise InputError(f"The {name} is longer than {MAX_DETAIL} characters in all.")
        if len(seen) > MAX_CASES:
            raise InputError(f"A study holds at most {MAX_CASES:,} cases.")

    text, digits = _within(parse_text, MAX_DETAIL), _within(parse_id, MAX_DETAIL)
    ids = ("case", "case id", "ref", "serial")
    fields = (
        Field("reference", _within(parse_id, MAX_REFERENCE), ids, ("id", "code"), True, "refuse"),
        Field("name", text, ("full name",)),
        Field("first name", text, ("forename", "given name")),
        Field("surname", text, ("last name", "family name")),
        Field("phone", digits, ("telephone", "phone number", "tel"), ("mobile",)),
        Field("email", text, ("email address",)),
        *(Field(part, digits, aliases) for part, aliases in _ADDRESS_PARTS.items()),
        Field("note", text, ("notes", "comment", "comments")),
        Field("interviewer", interviewer, ("assigned to",)),
    )
    records, notes = read_table(source, fields, check=check)
    listed = [Listed(row["reference"], row["interviewer"], _contact(row)) for _, row in records]
    return listed, tuple(note for note in notes if "left empty" not in note)


def _contact(row: Mapping[str, Any]) -> dict[str, str]:
    """A name or an address may come in parts. Beside a surname, `name` may be whole or not."""
    name, surname = row["name"] or "", row["surname"] or ""
    if not name or not re.search(rf"(?<!\w){re.escape(surname)}(?!\w)", name, re.IGNORECASE):
        name = f"{name or row['first name'] or ''} {surname}".strip()
    address = ", ".join(filter(None, (row[part] for part in _ADDRESS_PARTS)))
    return {each: row[each] or "" for each in CONTACT_FIELDS} | {"name": name, "address": address}


def _within(parse: Callable[[str], str], limit: int) -> Callable[[str], str]:
    def bounded(text: str) -> str:
        if len(text) > limit:
            raise InputError(f"{quote(text)} is longer than {limit} characters.")
        return parse(text)

    return bounded
