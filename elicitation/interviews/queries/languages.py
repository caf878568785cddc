"""The languages in which a protocol can be answered."""

from typing import Literal

from django.utils.translation import get_language_info

from elicitation.errors import InputError
from elicitation.frozen import Frozen
from elicitation.protocols.protocol import Protocol


class Language(Frozen):
    code: str
    name: str
    direction: Literal["ltr", "rtl"]


def languages_of(protocol: Protocol) -> list[Language]:
    """The protocol's own comes first."""
    return [_language(protocol, code) for code in _codes(protocol)]


def chosen_language(protocol: Protocol, code: str | None) -> str:
    if code and code not in _codes(protocol):
        offered = ", ".join(_codes(protocol))
        raise InputError(f"This study is not offered in {code[:20]!r}. Choose from {offered}.")
    return code or protocol.language


def _codes(protocol: Protocol) -> list[str]:
    return list(dict.fromkeys((protocol.language, *protocol.translations)))


def _language(protocol: Protocol, code: str) -> Language:
    if given := protocol.translations.get(code):
        return Language(code=code, name=given.name, direction=given.direction)
    try:
        known = get_language_info(code.lower())
    except KeyError:
        return Language(code=code, name=code, direction="ltr")
    name = known["name_local"]
    return Language(
        code=code, name=name[:1].upper() + name[1:], direction="rtl" if known["bidi"] else "ltr"
    )
