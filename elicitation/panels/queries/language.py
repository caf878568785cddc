"""A panel's protocol and wording, in the language of its room or of one person."""

from functools import lru_cache
from typing import NamedTuple

from elicitation.interviews.queries.languages import worded_languages
from elicitation.panels.models import Panel
from elicitation.protocols.language import standard_wording
from elicitation.protocols.protocol import Protocol
from elicitation.protocols.texts import translated
from elicitation.studies.queries import published


class Spoken(NamedTuple):
    protocol: Protocol
    wording: dict[str, str]
    direction: str


@lru_cache(maxsize=64)
def _spoken(version_id: int, language: str) -> Spoken:
    protocol, offered = published(version_id).protocol, worded_languages(version_id)
    chosen = offered.get(language) or offered[protocol.language]
    wording = standard_wording() | chosen.wording
    return Spoken(translated(protocol, chosen.text), wording, chosen.direction)


def spoken_in(panel: Panel, language: str | None = None) -> Spoken:
    return _spoken(panel.version_id, language or panel.language)
