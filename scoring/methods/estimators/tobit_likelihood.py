"""The censored normal likelihood, with its derivatives, in Olsen's (1978) parameters.

These are g = β/σ, h = 1/σ and, for a random intercept, τ = σ_respondent/σ. A valuation's residual
is z = h·loss − x·g − τ·e, with e the respondent's standard normal intercept. It is integrated out
by Gauss–Hermite quadrature centred on each respondent's own most likely e.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scoring.methods.arrays import Floats, Mask, cross_products
from scoring.methods.estimators.regression import Observations

_NODES = 25
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


class Derivatives(NamedTuple):
    scores: Floats
    """Respondents by parameters, weighted."""
    information: Floats


class Point(NamedTuple):
    theta: Floats
    log_likelihood: float
    nodes: Floats
    """Nodes by respondents: the values of e, for which `posterior` holds the probabilities."""
    posterior: Floats


@dataclass(frozen=True)
class Likelihood:
    data: Observations
    censored: Mask
    """The valuations whose loss is only known to be at least what the data say."""
    random: bool
    row_weights: Floats
    person_weights: Floats

    def at(self, theta: Floats) -> Point:
        data, (base, h, tau) = self.data, self._unpack(theta)
        nodes = prior = np.zeros((1, len(data.respondents)))
        if self.random:
            centre, spread = self._modes(base, tau)
            x, w = np.polynomial.hermite_e.hermegauss(_NODES)
            nodes = centre + spread * x[:, None]
            prior = (np.log(w) + x**2 / 2)[:, None] + np.log(spread) - nodes**2 / 2
            prior = prior - _LOG_ROOT_TWO_PI
        logs = prior + [data.per_person(self._terms(base - tau * e[data.person])[0]) for e in nodes]
        peak = logs.max(axis=0)
        shares = np.exp(logs - peak)
        each = peak + np.log(shares.sum(axis=0)) + self._exact() * (math.log(h) - _LOG_ROOT_TWO_PI)
        total = float((self.person_weights * each).sum())
        return Point(theta, total, nodes, shares / shares.sum(axis=0))

    def derivatives(self, point: Point) -> Derivatives:
        """The observed information is the expected curvature less the scores' variance (Louis)."""
        from scipy.sparse import csr_array

        data, (base, h, tau) = self.data, self._unpack(point.theta)
        people, p = len(data.respondents), data.dummies.shape[1]
        starts = np.searchsorted(data.person, np.arange(people + 1))
        mean, spread = np.zeros((people, p + 2)), np.zeros((p + 2, p + 2))
        bend = np.zeros((3, len(base)))
        for e, chance in zip(point.nodes, point.posterior, strict=True):
            own = e[data.person]
            _, slope, curve = self._terms(base - tau * own)
            by_state = csr_array((slope, data.state, starts), shape=(people, len(data.codes)))
            score = np.column_stack(
                [
                    -np.asarray(by_state @ data.dummies),
                    data.per_person(slope * self.data.loss) + self._exact() / h,
                    -data.per_person(slope) * e,
                ]
            )
            mean += score * chance[:, None]
            spread += cross_products(score, chance * self.person_weights)
            part = -curve * (chance * self.person_weights)[data.person]
            bend += [part, part * own, part * own**2]
        info = np.zeros((p + 2, p + 2))
        info[:p, :p] = data.gram(bend[0])
        info[p, :p] = info[:p, p] = -data.project(bend[0] * self.data.loss)
        info[-1, :p] = info[:p, -1] = data.project(bend[1])
        info[p, p] = (bend[0] * self.data.loss**2).sum()
        info[p, p] += (self.person_weights * self._exact()).sum() / h**2
        info[-1, p] = info[p, -1] = -(bend[1] * self.data.loss).sum()
        info[-1, -1] = bend[2].sum()
        if self.random:
            info -= spread - cross_products(mean, self.person_weights)
        size = len(point.theta)
        return Derivatives(mean[:, :size] * self.person_weights[:, None], info[:size, :size])

    def _unpack(self, theta: Floats) -> tuple[Floats, float, float]:
        p = self.data.dummies.shape[1]
        base = theta[p] * self.data.loss - self.data.predict(theta[:p])
        return base, float(theta[p]), float(theta[-1]) if self.random else 0.0

    def _exact(self) -> Floats:
        return self.data.per_person(self.row_weights * ~self.censored)

    def _terms(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """Each valuation's log-likelihood, less constants, and its two derivatives in z."""
        from scipy.special import log_ndtr

        height, slope, curve = -(z**2) / 2, -z, np.full(len(z), -1.0)
        cut = z[self.censored]
        tail = log_ndtr(-cut)
        hazard = np.exp(-(cut**2) / 2 - _LOG_ROOT_TWO_PI - tail)
        height[self.censored], slope[self.censored] = tail, -hazard
        curve[self.censored] = -np.clip(hazard * (hazard - cut), 0, 1)
        return height * self.row_weights, slope * self.row_weights, curve * self.row_weights

    def _modes(self, base: Floats, tau: float) -> tuple[Floats, Floats]:
        data = self.data
        centre = np.zeros(len(data.respondents))
        for _ in range(50):
            _, slope, curve = self._terms(base - tau * centre[data.person])
            precision = 1 - tau**2 * data.per_person(curve)
            step = -(tau * data.per_person(slope) + centre) / precision
            centre += step
            if np.abs(step).max() < 1e-9:
                break
        return centre, precision**-0.5
