"""The words that ship: the screens' wording, and translations of the bundled texts.

Each folder holds `LANGUAGE.json` and `PART.LANGUAGE.json` files, which are merged by language.
Each kind of task may bring a folder of its own.
"""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from elicitation.procedures.registry import PROCEDURES

_WORDING = Path(__file__).parent / "wording"
_TEXT = Path(__file__).parent / "translations"


def standard_wording() -> dict[str, str]:
    """The English words of the screens, by key."""
    return _merged(_wording_folders(), "en")


def bundled_languages() -> list[str]:
    """The languages in which the screens' wording ships."""
    return sorted({_language_of(path) for path in _WORDING.glob("*.json")})


def bundled_wording(language: str) -> Mapping[str, str]:
    """Empty where none ships. `fr-CA` has that of `fr`."""
    return _merged(_wording_folders(), language.partition("-")[0])


def bundled_text(language: str) -> Mapping[str, str]:
    """From each English text of the bundled systems and protocols to its translation."""
    return _merged((_TEXT,), language.partition("-")[0])


def _wording_folders() -> tuple[Path, ...]:
    return _WORDING, *(each.wording for each in PROCEDURES if each.wording)


def _language_of(path: Path) -> str:
    return path.stem.rpartition(".")[2]


@cache
def _merged(folders: tuple[Path, ...], language: str) -> dict[str, str]:
    merged: dict[str, str] = {}
    for path in (path for folder in folders for path in sorted(folder.glob("*.json"))):
        if _language_of(path) == language:
            merged |= json.loads(path.read_bytes())
    return merged
