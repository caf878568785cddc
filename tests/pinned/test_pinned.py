"""Seeded plans, rows, words, fits and code stay as they were recorded.

Unlike every other test's, these expectations are our own earlier output. They show that nothing
changed, and not that it is right. `observing.py` says how to record them again.
"""

import json

import pytest

from elicitation.protocols.files import load_protocol
from tests.pinned import observing


def pinned(part):
    return json.loads((observing.HERE / f"{part}.json").read_bytes())


@pytest.mark.sweep
@pytest.mark.parametrize("name", observing.PROTOCOLS)
def test_a_protocol_is_dealt_answered_described_and_fitted_as_before(name):
    protocol = load_protocol(observing.PROTOCOLS[name])
    played = list(observing.interviews(protocol))
    assert observing.behaviour(protocol, played) == pinned("behaviour")[name]
    fits = observing.fits(protocol, played)
    for analysis, expected in pinned("fits")[name].items():
        assert observing.figures(fits[analysis]) == pytest.approx(expected, abs=1e-5), analysis


@pytest.mark.parametrize("name", observing.value_sets())
def test_scoring_code_is_generated_as_before(name):
    assert observing.code(observing.value_sets()[name]) == pinned("code")[name]
