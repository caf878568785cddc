"""States, attributes and levels in cells, after a spreadsheet has had its way with them."""

import re
import unicodedata
from contextlib import suppress
from decimal import Decimal

from elicitation.errors import InputError
from elicitation.systems.profiles import is_profile, parse_profile, profile_code
from elicitation.systems.system import DEAD, System
from elicitation.tables.cells import Rounded, fold, quote
from elicitation.tables.numbers import Number

_EXPONENT = re.compile(r"\d([.,]\d+)?[eE]\+?\d\d?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([ ,.'’])\d{3}(\1\d{3})*")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d([T ].*)?|\d+([/.])\d+\2\d{2,4}|\d\d?-\d\d?-(\d{4}|0\d)"
    r"|\d\d?[-. ]+[^\W\d]{3,4}\.?([- ]\d+)?|[^\W\d]{3}-\d+"
)
_AS_TEXT = "Format the column as text, and enter the states again."


def parse_state(text: str, system: System) -> str:
    """The stored code of a state, or `dead`."""
    typed = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    if fold(typed) in (DEAD, "death"):
        return DEAD
    if isinstance(text, Rounded):
        raise InputError(f"{quote(text)} is a state that single precision has rounded. {_AS_TEXT}")
    if _EXPONENT.fullmatch(typed):
        # No level is 0, so rounding leaves zeros that give it away. Past 15 digits it may not.
        digits = f"{Decimal(typed.replace(',', '.')).normalize():f}"
        if "0" in digits or len(digits) > 15:
            raise InputError(f"{quote(text)} is a state that a spreadsheet has rounded. {_AS_TEXT}")
        typed = digits
    elif _DATE.fullmatch(typed):
        raise InputError(f"{quote(text)} is a date, not a state. {_AS_TEXT}")
    typed = re.sub(r"(?<=\d{2})[.,]0+$|(?<=^\d)[.,]0+$", "", typed)
    if grouped := _THOUSANDS.fullmatch(typed):
        typed = typed.replace(grouped[1], "")
    try:
        return system.canonical(typed)
    except InputError as error:
        raise InputError(str(error).replace(f"'{typed}'", quote(text), 1)) from error


def parse_state_or_profile(text: str, system: System) -> str:
    if is_profile(text) and text.isprintable():
        return profile_code(parse_profile(text, system), system)
    return parse_state(text, system)


def parse_attribute(text: str, system: System) -> int:
    """An attribute's number, counted from 1, from its name or that number."""
    names = [attribute.name for attribute in system.attributes]
    for spell in (str.casefold, fold):
        found = [j for j, name in enumerate(names, 1) if spell(name) == spell(text)]
        if len(found) == 1:
            return found[0]
    with suppress(InputError):
        return int(Number(1, len(names), whole=True)(text))
    raise InputError(
        f"{quote(text)} is not an attribute. "
        f"Give a number from 1 to {len(names)}, or one of: {', '.join(names)}."
    )
