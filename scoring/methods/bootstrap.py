"""A seeded bootstrap over respondents, stored so that any state can get its interval later."""

from collections.abc import Callable, Iterator
from typing import Literal, TypedDict

import numpy as np

from elicitation.errors import InputError
from elicitation.frozen import Frozen
from scoring.methods.arrays import Floats, Ints
from scoring.methods.formulas.multiplicative import Multiplicative
from scoring.methods.formulas.registry import Function
from scoring.methods.model import Estimate
from scoring.methods.options import Option, whole_number
from scoring.methods.sample import FitError
from scoring.methods.states import States, read_states
from scoring.methods.value_sets import ValueSet

Progress = Callable[[int, int], None]
"""Called with the steps done and the steps in all."""

MOST_REPLICATES = 10_000

OPTIONS = (
    Option(
        "bootstrap",
        "Bootstrap replicates",
        "Resample the respondents this many times for 95% intervals. 1000 is usual; 0 is none.",
        "0",
        accepts=f"a whole number up to {MOST_REPLICATES}",
        read=lambda text: whole_number(text, MOST_REPLICATES),
        group="uncertainty",
    ),
    Option(
        "seed",
        "Seed",
        "The same seed and data give the same intervals.",
        "1",
        accepts=f"a whole number up to {2**32 - 1}",
        read=lambda text: whole_number(text, 2**32 - 1),
        group="uncertainty",
    ),
)


class Interval(TypedDict):
    se: float
    lower: float
    upper: float


class StateInterval(Interval):
    state: str
    utility: float


def resamples(respondents: int, replicates: int, seed: int) -> Iterator[Floats]:
    """How often each respondent is drawn. RandomState is the stream that numpy keeps for good."""
    draw = np.random.RandomState(seed)
    for _ in range(replicates):
        drawn = draw.randint(0, respondents, respondents, dtype=np.int64)
        yield np.bincount(drawn, minlength=respondents).astype(np.float64)


class Replicates(Frozen):
    """Store with `model_dump(mode="json")`, and read back with `model_validate`."""

    version: Literal[1] = 1
    seed: int
    count: int
    failed: int
    """Resamples that could not be fitted, and are left out of the intervals."""
    parameters: dict[str, tuple[float, ...]]
    functions: tuple[Function, ...]
    """Empty with no value set, or for a mean of functions whose members are redrawn."""

    def parameter_intervals(self, level: float = 0.95) -> dict[str, Interval]:
        return {
            name: _intervals(np.array(values)[:, None], level)[0]
            for name, values in self.parameters.items()
            if len(values) > 1
        }

    def state_intervals(
        self, value_set: ValueSet, states: States, level: float = 0.95
    ) -> list[StateInterval]:
        """`value_set` is that of the fit which was resampled."""
        levels, dead = read_states(states, value_set.system)
        utilities = value_set.function.utilities(levels) * ~dead + 0.0
        spreads = _intervals(self._utilities(value_set.function, levels) * ~dead + 0.0, level)
        return [
            {
                "state": "dead" if gone else value_set.system.code(state),
                "utility": utility,
                **spread,
            }
            for state, gone, utility, spread in zip(
                levels.tolist(), dead, utilities.tolist(), spreads, strict=True
            )
        ]

    def total_interval(self, value_set: ValueSet, states: States, weights: Floats) -> Interval:
        """Of Σ weight·utility, summed within each resample."""
        levels, dead = read_states(states, value_set.system)
        totals = self._utilities(value_set.function, levels) @ (weights * ~dead)
        return _intervals(totals[:, None], 0.95)[0]

    def _utilities(self, fitted: Function, levels: Ints) -> Floats:
        if self.functions:
            return np.array([function.utilities(levels) for function in self.functions])
        if not isinstance(fitted, Multiplicative):
            raise InputError("These bootstrap replicates belong to another value set.")
        weights = np.array([member.weight for member in fitted.members])
        losses = np.empty((len(levels), len(weights)))
        for block, part in fitted.losses(levels):
            losses[block] = part
        drawn = (counts * weights for counts in resamples(len(weights), self.count, self.seed))
        utilities = np.array([1 - losses @ shares / shares.sum() for shares in drawn])
        utilities *= np.array(self.parameters.get("full_health", (1.0,)))[:, None]
        return utilities


def _intervals(draws: Floats, level: float) -> list[Interval]:
    if not 0 < level < 1:
        raise InputError(f"An interval's level must lie between 0 and 1, not {level}.")
    # Weibull's positions are the (R + 1)·p-th values, the usual rule for percentile intervals.
    ends = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0, method="weibull")
    rows = np.vstack([draws.std(axis=0, ddof=1), ends]).T.tolist()
    return [{"se": se, "lower": lower, "upper": upper} for se, lower, upper in rows]


def resample(estimate: Estimate, count: int, seed: int, progress: Progress | None) -> Replicates:
    if not 2 <= count <= MOST_REPLICATES:
        raise InputError(f"A bootstrap takes 2 to {MOST_REPLICATES} replicates, not {count}.")
    if len(estimate.respondents) < 2:
        raise FitError("A bootstrap resamples respondents, so it needs at least two of them.")
    solutions, cause = [], ""
    for done, counts in enumerate(resamples(len(estimate.respondents), count, seed), 1):
        try:
            solutions.append(estimate.refit(counts))
        except FitError as error:
            cause = str(error)
        if progress and (done % max(1, count // 100) == 0 or done == count):
            progress(done, count)
    if len(solutions) < max(2, count / 2):
        raise FitError(
            f"There are too few respondents for a bootstrap: {count - len(solutions)} of {count} "
            f"resamples could not be fitted. In the last of them: {cause}"
        )
    return Replicates(
        seed=seed,
        count=count,
        failed=count - len(solutions),
        parameters={
            name: tuple(s.parameters[name] for s in solutions if name in s.parameters)
            for name in estimate.parameters
        },
        functions=tuple(s.function for s in solutions if s.function),
    )
