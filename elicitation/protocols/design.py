"""Choosing states from which every level's effect can be estimated."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from elicitation.errors import InputError
from elicitation.systems.system import State, System

_CANDIDATES = 200
_EFFORT = 10**9
"""Multiplications to spend on comparing candidates. Large random designs differ little."""


def _dummies(states: NDArray[np.int64], system: System) -> NDArray[np.float64]:
    columns = [
        states[:, j] == level for j, n in enumerate(system.counts) for level in range(2, n + 1)
    ]
    return np.column_stack(columns).astype(np.float64)


def levels_to_estimate(system: System) -> int:
    return sum(system.counts) - len(system.counts)


def estimates_every_level(states: Sequence[State], system: System) -> bool:
    if not states:
        return False
    rank = np.linalg.matrix_rank(_dummies(np.array(states), system))
    return int(rank) == levels_to_estimate(system)


def design_sizes(system: System) -> range:
    """How many states a generated design can have."""
    fewest = levels_to_estimate(system)
    return range(fewest, max(fewest, min(system.size - 2, 1000)) + 1)


def generate_states(system: System, count: int, *, seed: int = 0) -> list[State]:
    """The most D-efficient of many random designs with even levels, mildest state first.

    Full health and the pits are left out: the first needs no valuing, and protocols give the
    second to everyone. A system of one attribute needs all its levels, the pits too.
    """
    sizes = design_sizes(system)
    fewest, most = sizes[0], sizes[-1]
    if not fewest <= count <= most:
        raise InputError(f"A design for this system needs {fewest} to {most} states, not {count}.")
    if len(system.counts) == 1:
        return [(level,) for level in range(2, count + 2)]
    random = np.random.default_rng(seed)

    def information(states: list[State]) -> float:
        dummies = _dummies(np.array(states), system)
        return float(np.linalg.slogdet(dummies.T @ dummies + 1e-9 * np.eye(fewest))[1])

    tries = min(_CANDIDATES, max(10, _EFFORT // (count * fewest**2)))
    best = max((_candidate(system, count, random) for _ in range(tries)), key=information)
    if not estimates_every_level(best, system):
        raise InputError(f"No design of {count} states was found for this system. Ask for more.")
    return sorted(best, key=lambda state: (sum(state), state))


def _candidate(system: System, count: int, random: np.random.Generator) -> list[State]:
    chosen: dict[State, None] = {}
    while len(chosen) < count:
        columns = [
            random.permutation(np.resize(random.permutation(n), count)) for n in system.counts
        ]
        for row in (np.column_stack(columns) + 1).tolist():
            if tuple(row) not in (system.full_health, system.pits):
                chosen[tuple(row)] = None
    return list(chosen)[:count]


def into_blocks(states: Sequence[State], count: int) -> list[list[State]]:
    """Deal states to and fro by severity, so that every block spans mild to severe."""
    blocks: list[list[State]] = [[] for _ in range(count)]
    for number, state in enumerate(sorted(states, key=sum)):
        lap, place = divmod(number, count)
        blocks[count - 1 - place if lap % 2 else place].append(state)
    return blocks
