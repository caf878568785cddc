from random import Random

import pytest

from designer.simulation.logs import batches
from designer.simulation.person import Person
from designer.simulation.truth import truth_for
from elicitation.fieldwork.measures import measure
from elicitation.fieldwork.summary import Summary
from elicitation.procedures.events import SentEvent
from elicitation.protocols.dealing import deal
from elicitation.protocols.files import load_protocol
from elicitation.protocols.replay import Replay
from elicitation.protocols.tables import tables_of


def ten_interviews(name, careless):
    protocol = load_protocol(name)
    tables, truth, measured = tables_of(protocol), truth_for(protocol.system)[1], []
    for seed in range(10):
        person = Person(protocol.system, truth, Random(seed))
        person.careless = careless
        replay = Replay(deal(protocol, seed=seed, guided=True), tables)
        log = [
            SentEvent.model_validate(x).event() for step in batches(person, replay) for x in step
        ]
        measured.append(measure(replay, log, protocol.system))
    return Summary(measured)


@pytest.mark.parametrize("name", ["composite-tto", "short"])
def test_only_a_careless_interviewer_is_flagged(name):
    careful, careless = ten_interviews(name, False), ten_interviews(name, True)
    assert (careful.flagged_count, careless.flagged_count) == (0, 10)
    assert 30 < careful.seconds_a_task < 120
