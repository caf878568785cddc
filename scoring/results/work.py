"""Which work an analysis needs, on which queue, and what each piece depends on."""

import hashlib
import json
from collections.abc import Collection
from datetime import timedelta

from scoring.methods.registry import MODELS
from scoring.results.contents.stored import FitSettings
from scoring.results.models import Analysis, Kind

LIVE_FIT_LIMIT = timedelta(seconds=10)
"""A fit that takes the live worker longer moves to the slow queue."""


def has_bootstrap(analysis: Analysis) -> bool:
    return bool(analysis.options.get("bootstrap", "0") != "0")


def slow_kinds(analysis: Analysis) -> list[Kind]:
    # The live worker stores the error for a model that is not known.
    model = MODELS.get(analysis.model)
    needed = {
        Kind.FIT: (model and not model.quick) or analysis.slow,
        Kind.INTERVALS: has_bootstrap(analysis),
        Kind.CHECKS: analysis.listed,
        Kind.PRECISION: analysis.target_width is not None,
    }
    return [kind for kind in Kind if needed[kind]]


def settings_for(analysis: Analysis, kind: int) -> FitSettings:
    """Only the intervals wait for a bootstrap."""
    without = {} if kind == Kind.INTERVALS else {"bootstrap": "0"}
    return {"model": analysis.model, "options": analysis.options | without}


def input_digest(digest: str, settings: FitSettings) -> str:
    """The same data and settings give the same result, so there is no need to work it out again."""
    return hashlib.sha256(json.dumps([digest, settings], sort_keys=True).encode()).hexdigest()


def describe_settings(analysis: Analysis, without: Collection[str] = ()) -> str:
    """The model, and the options that differ from its defaults."""
    model = MODELS.get(analysis.model)
    usual = model.defaults if model else {}
    shown = {k: v for k, v in analysis.options.items() if k not in without}
    changed = [f"{k}={v}" for k, v in shown.items() if usual.get(k) != v]
    return " · ".join([model.title if model else analysis.model, *changed])
