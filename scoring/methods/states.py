"""States, however they are given, as an array of levels."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from elicitation.errors import InputError
from elicitation.systems.system import DEAD, State, System
from scoring.methods.arrays import Ints, Mask

States = str | int | Iterable[str | int | Sequence[int]] | NDArray[Any]


def read_states(states: States, system: System) -> tuple[Ints, Mask]:
    """An (n, k) array of valid levels, and which rows are dead (given as full health)."""
    width = len(system.attributes)
    if isinstance(states, str | int | np.integer):
        states = [str(states)]
    elif getattr(states, "ndim", 1) == 2:
        states = np.asarray(states)
        if _all_valid(states, system):
            return states.astype(np.intp, copy=False), np.zeros(len(states), dtype=bool)
    places: dict[str, int] = {}
    spellings = (_spelling(state, system) for state in states)
    index = np.array([places.setdefault(text, len(places)) for text in spellings], dtype=int)
    distinct: list[State] = []
    for text, place in places.items():
        try:
            distinct.append((0,) * width if text.strip().casefold() == DEAD else system.parse(text))
        except InputError as error:
            where = f"State {np.argmax(index == place) + 1}: " if len(index) > 1 else ""
            raise InputError(f"{where}{error}") from None
    levels = np.array(distinct, dtype=np.intp).reshape(-1, width)[index]
    return np.maximum(levels, 1), levels[:, 0] == 0


def _all_valid(levels: NDArray[Any], system: System) -> bool:
    if levels.shape[1] != len(system.attributes) or levels.dtype.kind not in "iuf":
        return False
    if levels.dtype.kind == "f" and not (levels == np.floor(levels)).all():
        return False
    return bool(levels.min(initial=1) >= 1 and (levels <= np.array(system.counts)).all())


def _spelling(state: object, system: System) -> str:
    if isinstance(state, str):
        return state
    if isinstance(state, Iterable):
        parts = [_spelling(level, system) for level in state]
        # In brackets it cannot be misread: (-1, 2) as 1,2, or (12,) as the state 12.
        sound = len(parts) == len(system.attributes) and all(part.isdigit() for part in parts)
        return ",".join(parts) if sound else f"({', '.join(parts)})"
    if isinstance(state, float | np.floating) and float(state).is_integer():
        return str(int(state))
    return str(state)


def spanning_states(system: System, limit: int, seed: int = 0) -> Ints:
    """Every state where there are at most `limit`, else a seeded uniform sample of that many."""
    if system.size <= limit:
        return np.indices(system.counts).reshape(len(system.counts), -1).T + 1
    draw = np.random.RandomState(seed)
    return np.column_stack([draw.randint(1, count + 1, limit) for count in system.counts])


def ladder_states(system: System) -> list[State]:
    """Each level of each attribute in turn, with every other attribute at its best."""
    best = system.full_health
    return [
        (*best[:j], level, *best[j + 1 :])
        for j, count in enumerate(system.counts)
        for level in range(1, count + 1)
    ]
