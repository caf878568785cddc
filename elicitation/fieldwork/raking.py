"""Raking: weights that bring a sample's margins to the population's, by proportional fitting."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

LIMIT = 10
"""Weights are held between 1/LIMIT and LIMIT, so that nobody vanishes or decides the result."""

_ROUNDS = 500
_TOLERANCE = 1e-10


class Margin(NamedTuple):
    cells: Sequence[int | None]
    """Each respondent's cell, if they are in one."""
    shares: Sequence[float | None]
    """Each cell's share of the population, where it is known."""


class Raked(NamedTuple):
    weights: list[float]
    """They average 1."""
    converged: bool

    @property
    def effective_size(self) -> float:
        """(Σw)² / Σw²: the size of an unweighted sample that would be as precise."""
        return sum(self.weights) ** 2 / sum(w * w for w in self.weights) if self.weights else 0


def rake(size: int, margins: Sequence[Margin]) -> Raked:
    """A margin passes over its empty cells, and over people whose cell has no share."""
    weights = np.ones(size)
    fitted = []
    for cells, shares in margins:
        covered = [(i, cell) for i, cell in enumerate(cells) if cell is not None and shares[cell]]
        if covered:
            people, their_cells = np.array(covered).T
            present, places = np.unique(their_cells, return_inverse=True)
            wanted = np.array([shares[cell] for cell in present], dtype=float)
            fitted.append((people, places, wanted / wanted.sum()))
    worst = 0.0
    for _ in range(_ROUNDS if fitted else 0):
        worst, before = 0.0, weights.copy()
        for people, places, wanted in fitted:
            sums = np.bincount(places, weights[people])
            factors = wanted * sums.sum() / sums
            weights[people] *= factors[places]
            worst = max(worst, np.abs(factors - 1).max())
        weights = weights.clip(1 / LIMIT, LIMIT)
        weights /= weights.mean()
        if np.abs(weights - before).max() < _TOLERANCE:
            break
    return Raked(weights.tolist(), bool(worst < 1e-6))
