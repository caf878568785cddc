"""A language's lines, each with its original and its translation, and the table of them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple

from designer.drafting.documents import Document, Missing, fingerprint
from elicitation.errors import InputError
from elicitation.protocols.language import bundled_text, standard_wording
from elicitation.protocols.texts import (
    EXTRA_PLURALS,
    PLACEHOLDER,
    bundled_wording,
    check_wording,
    original_wording,
    texts_of,
)
from elicitation.tables.cells import quote
from elicitation.tables.columns import Column
from elicitation.tables.fields import Field
from elicitation.tables.reader import read_table
from elicitation.tables.sources import Source
from elicitation.words import counted

Part = Literal["text", "wording"]

NAMES = {"en": "English", "fr": "Français"}
_RIGHT_TO_LEFT = {"ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"}
COLUMNS = (
    Column("key", "Leave as it is"),
    Column("place", "Where the text stands"),
    Column("original", "What to translate"),
    Column("translation", "Keep each {placeholder} untranslated"),
)
_FIELDS = (Field("key", required=True, if_missing="refuse"), Field("translation", required=True))


class TranslationLine(NamedTuple):
    part: Part
    entry: str
    """Its key in that part of the protocol's translation."""
    place: str
    original: str
    own: str
    bundled: str = ""
    optional: bool = False
    outdated: str = ""
    """The bundled translation of standard words that this protocol has reworded."""

    @property
    def key(self) -> str:
        return self.entry if self.part == "wording" else f"text.{fingerprint(self.entry)}"

    @property
    def untranslated(self) -> bool:
        return not (self.own or self.bundled or self.optional)

    def checked(self, typed: str) -> str:
        """What to store: nothing where the bundled words stand."""
        if not typed or typed == self.bundled.strip():
            return ""
        if self.part == "text":
            return typed
        check_wording(self.entry, typed)
        # Forms and spreadsheets trim their text, and a separator needs its spaces.
        return self.original.replace(self.original.strip(), typed)


def language_code(typed: str) -> str:
    """As it is usually written: `PT_br` is `pt-BR`."""
    code = typed.replace("_", "-").casefold()
    if not re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{2,8}){0,2}", code):
        raise InputError("Give two or three letters, then any region: de, pt-BR.")
    base, *tags = code.split("-")
    return "-".join([base, *({2: t.upper(), 4: t.title()}.get(len(t), t) for t in tags)])


def usual_direction(code: str) -> str:
    return "rtl" if code.partition("-")[0] in _RIGHT_TO_LEFT else "ltr"


def language_in(document: Document, code: str) -> Document:
    """The protocol's own language needs no entry until its screens are reworded."""
    if code in document["translations"]:
        return dict(document["translations"][code])
    if code != document["language"]:
        raise Missing("language")
    name, direction = NAMES.get(code, code), usual_direction(code)
    return {"name": name, "direction": direction, "text": {}, "wording": {}}


def is_in_english(document: Document) -> bool:
    return bool(document["language"].partition("-")[0] == "en")


def lines_of(document: Document, code: str) -> list[TranslationLine]:
    language, lines = language_in(document, code), []
    if code != document["language"]:
        shipped = bundled_text(code) if is_in_english(document) else {}
        for text, place in texts_of(document).items():
            own = language["text"].get(text, "")
            lines.append(TranslationLine("text", text, place, text, own, shipped.get(text, "")))
    bundled, reworded = bundled_wording(code), {}
    if code != document["language"] and is_in_english(document):
        reworded = language_in(document, document["language"])["wording"]
    for key in _wording_keys(plurals=code != "en"):
        original = original_wording(key) or ""
        extra = key not in standard_wording()
        place = f"{key}, if your language has this plural" if extra else key
        optional = extra or not any(map(str.isalpha, PLACEHOLDER.sub("", original)))
        own = language["wording"].get(key, "")
        line = TranslationLine("wording", key, place, original, own, bundled.get(key, ""), optional)
        if key in reworded and not optional:
            line = line._replace(original=reworded[key], bundled="", outdated=line.bundled)
        lines.append(line)
    return lines


def earlier_translations(
    document: Document, code: str, lines: Iterable[TranslationLine]
) -> dict[TranslationLine, str]:
    """For untranslated texts, the translation of a like one that the protocol no longer has."""
    shipped = bundled_text(code) if is_in_english(document) else {}
    known, in_use = {**shipped, **language_in(document, code)["text"]}, texts_of(document)
    spare = {tuple(text.split()): said for text, said in known.items() if text not in in_use}
    return {
        line: spare[tuple(words)]
        for line in lines
        if line.part == "text" and line.untranslated
        for words in get_close_matches(tuple(line.original.split()), spare, n=1, cutoff=0.75)
    }


def _wording_keys(*, plurals: bool) -> Iterator[str]:
    standard = standard_wording()
    yield from standard
    for stem in (key.removesuffix(".one") for key in standard if plurals and key.endswith(".one")):
        yield from (f"{stem}.{form}" for form in EXTRA_PLURALS)


def store_lines(document: Document, code: str, texts: Mapping[TranslationLine, str]) -> None:
    language = language_in(document, code)
    for line, text in texts.items():
        if text:
            language[line.part][line.entry] = text
        else:
            language[line.part].pop(line.entry, None)
    if language["wording"] or code in document["translations"]:
        document["translations"][code] = language


def table_rows(lines: list[TranslationLine]) -> list[tuple[str, ...]]:
    return [(line.key, line.place, line.original, line.own or line.bundled) for line in lines]


def read_lines(
    source: Source, lines: list[TranslationLine]
) -> tuple[dict[TranslationLine, str], list[str]]:
    """The translations that a table fills in, and notes on it. An empty cell changes nothing."""
    known = {line.key: line for line in lines}
    found: dict[TranslationLine, str] = {}
    strays = []

    def take(row: dict[str, Any]) -> None:
        if not row["translation"]:
            return
        if not (line := known.get(row["key"].casefold())):
            strays.append(quote(row["key"]))
        elif found.setdefault(line, text := line.checked(row["translation"])) != text:
            raise InputError(f"{quote(line.key)} is translated twice, in different words.")

    notes = [note for note in read_table(source, _FIELDS, check=take).notes if "empty" not in note]
    if not found:
        raise InputError("No row has both a key from this draft's table and a translation.")
    if strays:
        notes.append(
            f"Left out {counted(len(strays), 'row')} with a key that the draft does not have, "
            f"such as {strays[0]}. The original may have changed since the table was downloaded."
        )
    return found, notes
