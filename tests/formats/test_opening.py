"""Files as each format's first release wrote them. Never rewrite one: add the next version's."""

from pathlib import Path

import pytest

from elicitation.protocols.files import load_protocol
from elicitation.protocols.sections import Gamble
from scoring.tables.value_set_files import load_value_set

HERE = Path(__file__).parent


def test_a_protocol_of_format_1_opens():
    protocol = load_protocol(str(HERE / "protocol-1.json"))
    [gamble] = [section for section in protocol.sections if isinstance(section, Gamble)]
    assert (protocol.system.counts, protocol.years, len(protocol.sections)) == ((3, 3), 10, 17)
    assert (gamble.chances, gamble.states.blocks) == ((100, 0, 50), (("21",), ("12",)))
    assert protocol.translations["ar"].text == {"Pain": "ألم"}


@pytest.mark.parametrize(
    ("kind", "utility"),
    [
        ("additive", 1 - 0.08 - 0.2 - 0.1 - 0.4),
        ("loglinear", (0.9 * 0.5 - 0.2) / (1 - 0.2)),
        ("multiplicative", 1 - 1.2 * ((1 - 0.5 * 0.5 * 0.4) * (1 - 0.5 * 0.6) - 1) / -0.5),
    ],
)
def test_a_value_set_of_version_1_scores_as_it_did(kind, utility):
    value_set = load_value_set(HERE / f"value-set-1-{kind}.json")
    assert value_set.score(["11", "23", "dead"]) == pytest.approx([1, utility, 0])
