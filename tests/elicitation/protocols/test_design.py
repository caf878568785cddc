import numpy as np
import pytest

from elicitation.errors import InputError
from elicitation.protocols.design import design_sizes, generate_states
from elicitation.systems.system import System


@pytest.mark.parametrize("counts", [(2,), (5,), (2, 2), (3, 3, 3), (2, 12), (5, 5, 5, 5, 5)])
def test_the_smallest_design_of_any_system_estimates_every_level(counts):
    system = System.from_counts(counts)
    effects = [(j, level) for j, count in enumerate(counts) for level in range(2, count + 1)]
    states = generate_states(system, design_sizes(system)[0])
    dummies = [[state[j] == level for j, level in effects] for state in states]
    assert len(states) == np.linalg.matrix_rank(np.array(dummies, dtype=float)) == len(effects)


def test_a_design_too_small_for_its_system_is_refused():
    with pytest.raises(InputError, match="needs 6 to 25 states, not 5"):
        generate_states(System.from_counts((3, 3, 3)), 5)
