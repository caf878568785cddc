from itertools import permutations, product
from random import Random

from elicitation.fieldwork.measures import measure
from elicitation.systems.system import dominates
from tests.elicitation.fieldwork.test_quality import COMPOSITE, PATHS, SYSTEM
from tests.support.sittings import Sitting, in_order


def test_an_interviews_reversals_match_a_count_over_every_pair_of_like_tasks():
    draw, states = Random(1), list(product((2, 3, 4), repeat=4))
    asked = [(years, draw.sample(states, 25)) for years in (10, 20, 10)]
    sitting = Sitting.of(
        *(
            COMPOSITE | {"years": years, "states": in_order(*map(SYSTEM.code, some))}
            for years, some in asked
        )
    )
    tasks = [(years, state, draw.choice([*PATHS])) for years, some in asked for state in some]
    for *_, value in tasks:
        sitting.choose(*PATHS[value])
    measures = measure(sitting.do("confirm").replay, sitting.log, SYSTEM)
    pairs = [
        b[2] > a[2] for a, b in permutations(tasks, 2) if a[0] == b[0] and dominates(a[1], b[1])
    ]
    assert (measures.reversals, measures.pairs) == (sum(pairs), len(pairs))
