"""Parsers of one cell's text, and the guard that keeps text from being taken for something else."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping

from elicitation.errors import InputError

MISSING = frozenset(
    {"", "NA", "na", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "#NULL!", "."}
)

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_PADDING = re.compile("[\x00\u200b\ufeff]")
_SHEET_ERROR = re.compile(r"#(DIV/0!|VALUE!|REF!|NAME\?|NUM!)")


class Rounded(str):
    """The stored digits of a number that is too long for single precision to have kept exactly."""


def quote(text: str) -> str:
    """A cell's text for a message: short, on one line, and harmless to a terminal."""
    shown = text if len(text) <= 60 else f"{text[:57]}..."
    return "'" + "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown) + "'"


def tidy(text: str) -> str:
    if text.isascii() and "\0" not in text:
        return text.strip()
    return unicodedata.normalize("NFC", _PADDING.sub("", text)).strip()


def fold(text: str) -> str:
    """A name without its case, accents, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def guard(text: str, *, formulas: bool) -> str:
    """Put an apostrophe before text that would be read as missing or, in a CSV, as a formula."""
    return f"'{text}" if _needs_guard(text, formulas) else text


def unguard(text: str, *, formulas: bool) -> str:
    if not text.startswith(("'", "=")):
        return text
    if formulas and (forced := re.fullmatch(r'="([^"]*)"', text)):
        return forced[1]
    return text[1:] if text.startswith("'") and _needs_guard(text, formulas) else text


def _needs_guard(text: str, formulas: bool) -> bool:
    bare = text.lstrip("'")
    if formulas and bare.lstrip(" ").startswith(_FORMULA_STARTS):
        return True
    return bare != "" and bare in MISSING


def parse_text(text: str) -> str:
    if _SHEET_ERROR.fullmatch(text):
        raise InputError(f"{quote(text)} is a spreadsheet's error, not a value.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_id(text: str) -> str:
    """An identifier. It keeps its leading zeros, and loses the `.0` that a number acquires."""
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", text):
        raise InputError(
            f"{quote(text)} is an id that a spreadsheet has rounded. "
            "Format the column as text, and enter the ids again."
        )
    if text.isdecimal():
        return unicodedata.normalize("NFKC", text)
    whole = re.fullmatch(r"(0|[1-9]\d*)[.,]0", text)
    return whole[1] if whole else parse_text(text).replace("\xa0", " ")


def one_of(words: Iterable[str], aliases: Mapping[str, str] | None = None) -> Callable[[str], str]:
    """A parser of one of `words`, in any case or spacing."""
    listed = tuple(words)
    known = {fold(word): word for word in listed}
    known |= {fold(alias): word for alias, word in (aliases or {}).items()}

    def parse(text: str) -> str:
        if fold(text) not in known:
            raise InputError(f"{quote(text)} is not one of {', '.join(listed)}.")
        return known[fold(text)]

    return parse


def parse_yes_no(text: str) -> bool:
    word = re.sub(r"[.,]0+$", "", text.casefold())
    if word in {"yes", "y", "true", "t", "1", "oui", "vrai", "ja", "wahr"}:
        return True
    if word in {"no", "n", "false", "f", "0", "non", "faux", "nein", "falsch"}:
        return False
    raise InputError(f"{quote(text)} is neither yes nor no. Write yes, no, 1 or 0.")
