"""How often do 95% intervals hold a simulated truth? Exits 1 if any figure is outside 92–98%.

Run `python -m benchmarks.coverage [--studies N] [--replicates R]`.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from elicitation.systems.bundled import bundled_system
from elicitation.systems.system import System
from elicitation.valuation import ValuationRow
from scoring.methods.arrays import Floats, Ints
from scoring.methods.dataset import Dataset
from scoring.methods.fitting import fit
from scoring.methods.states import spanning_states
from scoring.methods.valuations import Valuations
from scoring.methods.value_sets import bundled_value_set

RESPONDENTS = 200
FIVE = System.from_counts([3] * 5)
HUI1 = bundled_system("hui1")
FIVE_STATES = spanning_states(FIVE, FIVE.size)[1:]
DECREMENTS = np.array(
    [[0, 0.15, 0.4], [0, 0.15, 0.3], [0, 0.1, 0.25], [0, 0.2, 0.5], [0, 0.1, 0.35]]
)

Rows = Iterator[ValuationRow]


def loss(states: Ints) -> Floats:
    return np.asarray(DECREMENTS[np.arange(5), states - 1].sum(axis=1))


def direct_survey(
    draw: np.random.Generator, answer: Callable[[Floats, float, Floats], Floats]
) -> Rows:
    """Ten states each, answered from the true loss, the person's effect and noise."""
    for person in range(RESPONDENTS):
        states = draw.choice(FIVE_STATES, 10, replace=False)
        values = answer(loss(states), draw.normal(), draw.normal(size=10))
        for state, value in zip(states.tolist(), values.tolist(), strict=True):
            yield ValuationRow(str(person), "tto", value, FIVE.code(state))


def additive(draw: np.random.Generator) -> Rows:
    return direct_survey(draw, lambda lost, own, noise: 1 - lost + 0.2 * own + 0.25 * noise)


def censored(draw: np.random.Generator) -> Rows:
    return (row._replace(value=max(row.value, 0)) for row in additive(draw))


def multiplicative(draw: np.random.Generator) -> Rows:
    return direct_survey(draw, lambda lost, own, noise: np.exp(-lost) + 0.05 * own + 0.1 * noise)


def torrance(draw: np.random.Generator, respondents: int = RESPONDENTS) -> Rows:
    """People who scatter around the HUI1 function, each with their own pits."""
    states = [*HUI1.corners, HUI1.pits]
    weights = (1 - bundled_value_set("hui1").score(states)) / 1.39
    for person in map(str, range(respondents)):
        for j, count in enumerate(HUI1.counts, 1):
            readings = [100, *sorted(draw.uniform(0, 100, count - 2), reverse=True), 0]
            for level, reading in enumerate(readings, 1):
                yield ValuationRow(person, "vas", reading, attribute=j, level=level)
        own = np.clip(weights + np.append(draw.normal(0, 0.2, 4), 0), 0.05, 1)
        for state, utility in zip(states, 1 - own * draw.uniform(0.8, 2), strict=True):
            yield ValuationRow(person, "tto", utility, HUI1.code(state))


@dataclass(frozen=True)
class Case:
    model: str
    options: dict[str, str]
    survey: Callable[[np.random.Generator], Rows]
    system: System = FIVE

    def truth(self, states: Ints) -> Floats:
        if self.survey is torrance:
            population = Valuations.from_rows(torrance(np.random.default_rng(0), 50_000), HUI1)
            return fit(Dataset(population), self.model).score(states)
        return np.exp(-loss(states)) if self.survey is multiplicative else 1 - loss(states)


CASES = (
    Case("maut-individual", {}, torrance, HUI1),
    Case("maut-mean", {}, torrance, HUI1),
    Case("ols", {}, additive),
    Case("random-effects", {}, additive),
    Case("loglinear", {"rescale": "no"}, multiplicative),
    Case("tobit", {"floor": "0"}, censored),
    Case("tobit", {"floor": "0", "random": "yes"}, censored),
)


def coverage(case: Case, studies: int, replicates: int) -> dict[str, float]:
    """The share of intervals that hold the truth, for states and for coefficients."""
    states = spanning_states(case.system, 20, seed=1)
    truth = case.truth(states)
    hits: dict[str, list[bool]] = {"states": [], "coefficients": []}
    for study in range(1, studies + 1):
        table = Valuations.from_rows(case.survey(np.random.default_rng(study)), case.system)
        result = fit(Dataset(table), case.model, case.options)
        # Bootstrapping the random Tobit model in every study would take hours.
        if "random" not in case.options:
            found = result.bootstrap(replicates, study).state_intervals(result.value_set, states)
            hits["states"] += [
                interval["lower"] <= u <= interval["upper"]
                for interval, u in zip(found, truth, strict=True)
            ]
        if case.survey in (additive, censored):
            estimates, errors = result.estimate.parameters, result.estimate.errors
            hits["coefficients"] += [
                abs(estimates[name] - true) <= 1.96 * errors[name]
                for name, true in zip(errors, DECREMENTS[:, 1:].ravel(), strict=True)
            ]
    return {kind: float(np.mean(held)) for kind, held in hits.items() if held}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=300)
    parser.add_argument("--replicates", type=int, default=199)
    arguments = parser.parse_args()
    missed = False
    for case in CASES:
        name = " ".join([case.model, *map("=".join, case.options.items())])
        for kind, share in coverage(case, arguments.studies, arguments.replicates).items():
            print(f"{name:26} {kind:13} {share:.1%}", flush=True)
            missed |= not 0.92 <= share <= 0.98
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
