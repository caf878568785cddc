"""Reading a sample list: the cases to approach, and how to reach them."""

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
        if len(seen) > MAX_CASES:
            raise InputError(f"A study holds at most {MAX_CASES:,} cases.")

    text, digits = _within(parse_text, MAX_DETAIL), _within(parse_id, MAX_DETAIL)
    ids = ("case", "case id", "ref", "serial")
    fields = (
        Field("reference", _within(parse_id, MAX_REFERENCE), ids, ("id", "code"), True, "refuse"),
        Field("name", text, ("full name",)),
        Field("phone", digits, ("telephone", "phone number", "tel"), ("mobile",)),
        Field("email", text, ("email address",)),
        Field("address", text),
        Field("note", text, ("notes", "comment", "comments")),
        Field("interviewer", interviewer, ("assigned to",)),
    )
    records, notes = read_table(source, fields, check=check)
    listed = [
        Listed(row["reference"], row["interviewer"], {x: row[x] or "" for x in CONTACT_FIELDS})
        for _, row in records
    ]
    return listed, tuple(note for note in notes if "left empty" not in note)


def _within(parse: Callable[[str], str], limit: int) -> Callable[[str], str]:
    def bounded(text: str) -> str:
        if len(text) > limit:
            raise InputError(f"{quote(text)} is longer than {limit} characters.")
        return parse(text)

    return bounded
