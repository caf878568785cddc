"""The terms of a regression on levels: their dummies, their order, and what data can estimate."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from elicitation.systems.system import System
from scoring.methods.arrays import Floats, Ints, Mask
from scoring.methods.formulas.additive import Additive
from scoring.methods.formulas.formula import LevelTable
from scoring.methods.model import level_name
from scoring.methods.sample import FitError, listing

_EXTRA_LABELS = {"constant": "the constant", "any_worst": "the any-worst term"}


@dataclass(frozen=True)
class Terms:
    """The extra terms come first, then each attribute's levels from 2 up."""

    system: System
    extras: tuple[str, ...] = ()
    ordered: bool = False

    @cached_property
    def levels(self) -> list[tuple[int, int]]:
        counts = enumerate(self.system.counts, 1)
        return [(j, level) for j, count in counts for level in range(2, count + 1)]

    @cached_property
    def names(self) -> list[str]:
        return [*self.extras, *(level_name(j, level) for j, level in self.levels)]

    @cached_property
    def labels(self) -> list[str]:
        attributes = self.system.attributes
        levels = (f"{attributes[j - 1].name} level {level}" for j, level in self.levels)
        return [*(_EXTRA_LABELS[name] for name in self.extras), *levels]

    def dummies(self, states: Ints) -> Mask:
        extra = {
            "constant": (states > 1).any(axis=1),
            "any_worst": (states == np.array(self.system.counts)).any(axis=1),
        }
        columns = [extra[name] for name in self.extras]
        columns += [states[:, j - 1] == level for j, level in self.levels]
        return np.column_stack(columns)

    def table(self, values: Floats, best: float) -> LevelTable:
        """Lay the levels' values out by attribute, with `best` for level 1."""
        flat = values[len(self.extras) :].tolist()
        ends = list(accumulate((count - 1 for count in self.system.counts), initial=0))
        return tuple((best, *flat[start:end]) for start, end in pairwise(ends))

    def additive(self, beta: Floats) -> Additive:
        extra = dict(zip(self.extras, beta.tolist(), strict=False))
        return Additive(
            decrements=self.table(beta, 0.0),
            constant=extra.get("constant", 0.0),
            any_worst=extra.get("any_worst", 0.0),
        )

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=False))

    def require_estimable(self, gram: Floats, states: str = "valued state") -> None:
        """Refuse cross-products that leave a term unknown, and name the terms."""
        size = np.sqrt(np.diag(gram))
        if (size == 0).any():
            raise FitError(
                f"No {states} contains {self.describe(size == 0)}, so that cannot be estimated. "
                "Add valuations of states that do."
            )
        scaled = gram / np.outer(size, size)
        if np.linalg.eigvalsh(scaled)[0] < 1e-10:
            values, vectors = np.linalg.eigh(scaled)
            tangled = np.abs(vectors[:, values < 2e-10]).max(axis=1) > 1e-6
            raise FitError(
                f"The {states}s are collinear: they cannot tell apart the effects of "
                f"{self.describe(tangled)}. Add states that combine these in other ways."
            )

    def describe(self, chosen: Mask) -> str:
        return listing([self.labels[place] for place in np.flatnonzero(chosen)], most=20)

    def steps(self, size: int) -> Floats:
        """Turns increments from level to level into coefficients. Other terms pass through."""
        matrix = np.eye(size)
        for place, (_, level) in enumerate(self.levels, len(self.extras)):
            matrix[place, place - level + 2 : place] = 1
        return matrix

    def minimise(self, gram: Floats, target: Floats) -> Floats:
        """The β that minimises β'·gram·β − 2·target'·β, with the levels in order if required."""
        if not self.ordered:
            return np.linalg.solve(gram, target).astype(np.float64, copy=False)
        from scipy.optimize import nnls

        bound = np.arange(len(self.levels)) + len(self.extras)
        free = np.setdiff1d(np.arange(len(target)), bound)
        steps = self.steps(len(target))[:, np.concatenate([free, bound])]
        # With the free terms first, the triangular system's lower block holds the increments alone.
        root = np.linalg.cholesky(steps.T @ gram @ steps).T
        right, n = np.linalg.solve(root.T, steps.T @ target), len(free)
        increments = nnls(root[n:, n:], right[n:], maxiter=100 * len(target))[0]
        increments[increments < 1e-13] = 0
        loose = np.linalg.solve(root[:n, :n], right[:n] - root[:n, n:] @ increments)
        beta = np.zeros(len(target))
        beta[free] = loose
        # Running sums, unlike a matrix product, leave merged levels exactly equal.
        for place, increment, (_, level) in zip(bound, increments, self.levels, strict=True):
            beta[place] = increment + (beta[place - 1] if level > 2 else 0)
        return beta

    def merged(self, beta: Floats) -> Mask:
        """The terms that the order constraint holds equal to the level before."""
        tied = np.zeros(len(beta), dtype=bool)
        if self.ordered:
            for place, (_, level) in enumerate(self.levels, len(self.extras)):
                tied[place] = beta[place] == (beta[place - 1] if level > 2 else 0)
        return tied

    def inverse(self, information: Floats, beta: Floats) -> Floats:
        """Invert the information over the directions that merging leaves free."""
        free = self.steps(len(beta))[:, ~self.merged(beta)]
        return free @ np.linalg.pinv(free.T @ information @ free, rcond=1e-14) @ free.T

    def order_warnings(self, beta: Floats) -> list[str]:
        if self.merged(beta).any():
            merged = self.describe(self.merged(beta))
            return [f"To keep the levels in order, these equal the level before: {merged}."]
        disordered = np.linalg.solve(self.steps(len(beta)), beta) < -1e-9
        disordered[: len(self.extras)] = False
        if disordered.any():
            return [
                f"These score better than the level before: {self.describe(disordered)}. "
                "The option ordered=yes merges them with it."
            ]
        return []
