"""No new version may set a state against itself, but a stored one that does still opens."""

import pytest

from designer.drafting.faults import judge
from elicitation.errors import InputError
from elicitation.protocols.checks import check_publishable
from elicitation.protocols.dealing import deal
from elicitation.protocols.files import load_protocol
from elicitation.protocols.protocol import Protocol
from elicitation.studies.actions import create_study, publish
from elicitation.studies.actions.studies import recover_version

TEMPORARY = {"id": "last", "kind": "temporary", "years": 1, "followed_by": "Full health"}


def protocol_of(*sections):
    return Protocol.model_validate(
        {"title": "Ours", "system": "hui1", "years": 10, "sections": sections}
    )


def check(protocol):
    check_publishable(protocol.sections, protocol.setting)


def chained(states, anchor):
    return protocol_of(
        {"id": "ranks", "kind": "ranking", "states": states},
        {"id": "own", "kind": "gamble", "states": {"same_as": "ranks", "fixed": ["1112"]}},
        TEMPORARY | {"anchor": anchor, "states": {"same_as": "own"}},
    )


@pytest.mark.parametrize(
    ("states", "anchor", "source"),
    [
        (["2214"], "1112", "own"),
        (["2214"], "2-2-1-4", "ranks"),
        ({"blocks": [["2111"], ["2,2,1,4"]]}, "2214", "ranks"),
        ({"pool": ["2111", "2214"], "draw": 1}, "2214", "ranks"),
    ],
)
def test_an_anchor_cannot_be_among_the_states_taken_from_earlier(states, anchor, source):
    protocol = chained(states, anchor)
    assert deal(protocol, seed=1, guided=True).steps
    with pytest.raises(InputError, match=f"'last': Its anchor.* from '{source}'.* against itself"):
        check(protocol)


def test_a_profile_cannot_be_full_health_throughout():
    check(protocol_of({"id": "years", "kind": "hye", "states": ["2214:5>1111:5"]}))
    with pytest.raises(InputError, match="'1111:5>1111:5' is full health throughout"):
        check(protocol_of({"id": "years", "kind": "hye", "states": ["1111:5>1-1-1-1:5"]}))


def test_an_anchor_that_nobody_is_dealt_is_allowed():
    check(chained(["2214"], "3214"))
    check(load_protocol("short"))


def test_such_a_protocol_is_a_fault_in_a_draft_and_is_not_published_but_can_be_recovered(db):
    faulty = chained(["2214"], "2214")
    document = faulty.model_dump(mode="json")
    assert any("gambled against itself" in fault.cause for fault in judge(document).faults)
    study = create_study(slug="ours", protocol=chained(["2214"], "3214"), by=None)
    with pytest.raises(InputError, match="gambled against itself"):
        publish(study=study, protocol=faulty, by=None)
    assert recover_version(study=study, document=document).number == 2
