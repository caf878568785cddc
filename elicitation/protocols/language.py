"""The words of the interview screens that no protocol has to supply."""

import json
from functools import cache
from pathlib import Path


@cache
def standard_wording() -> dict[str, str]:
    wording: dict[str, str] = json.loads((Path(__file__).parent / "wording/en.json").read_bytes())
    return wording
