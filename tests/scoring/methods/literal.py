"""Each estimator as its paper states it: slow, and sharing no code with the fast one."""

import math
from collections import defaultdict

import numpy as np
from scipy import optimize, special, stats


def design(rows, system, extras=()):
    """The dummies, 1 − u, the weights and the respondents of a regression."""
    x = []
    for row in rows:
        state = system.parse(row.state)
        extra = {
            "constant": max(state) > 1,
            "any_worst": any(a == b for a, b in zip(state, system.counts, strict=True)),
        }
        levels = [state[j] == k for j, n in enumerate(system.counts) for k in range(2, n + 1)]
        x.append([extra[name] for name in extras] + levels)
    columns = zip(*((1 - r.value, r.weight, r.respondent) for r in rows), strict=True)
    return np.array(x, dtype=float), *map(np.array, columns)


def in_order(system, skip=0):
    """Constraints for scipy: each level's coefficient is at least that of the level before."""
    constraints, place = [], skip
    for count in system.counts:
        for level in range(2, count + 1):
            constraints.append(
                {"type": "ineq", "fun": lambda b, i=place, k=level: b[i] - (k > 2) * b[i - 1]}
            )
            place += 1
    return constraints


def minimise(cost, start, constraints=(), **more):
    options = {"ftol": 1e-13, "maxiter": 500}
    return optimize.minimize(
        cost, start, method="SLSQP", jac="3-point", constraints=constraints, options=options, **more
    )


def least_squares(x, y, w, constraints=()):
    cost = lambda b: np.average((y - x @ b) ** 2, weights=w)  # noqa: E731
    return minimise(cost, np.zeros(x.shape[1]), constraints).x


def random_effects_terms(x, y, w, who):
    """Each respondent's weighted log-likelihood, given β, σ within and σ between."""

    def terms(parameters):
        *beta, within, between = parameters
        each = []
        for person in sorted(set(who)):
            own = who == person
            covariance = within**2 * np.eye(own.sum()) + between**2
            r = y[own] - x[own] @ beta
            height = np.linalg.slogdet(2 * np.pi * covariance)[1] + r @ np.linalg.solve(
                covariance, r
            )
            each.append(-w[own][0] * height / 2)
        return np.array(each)

    return terms


def tobit_terms(x, y, w, who, floor, random):
    """The same for the Tobit model, with the intercept summed over a fine, fixed grid."""
    grid = np.linspace(-7, 7, 141) if random else np.zeros(1)
    chance = stats.norm.pdf(grid) / stats.norm.pdf(grid).sum()
    censored = (y >= 1 - floor)[:, None]
    own = np.array([who == person for person in sorted(set(who))], dtype=float)

    def terms(parameters):
        beta, within = parameters[: x.shape[1]], abs(parameters[x.shape[1]])
        mean = (x @ beta)[:, None] + (parameters[-1] if random else 0) * grid
        exact = stats.norm.logpdf(y[:, None], mean, within)
        logs = np.where(censored, stats.norm.logsf(1 - floor, mean, within), exact)
        return own @ w / own.sum(axis=1) * special.logsumexp(own @ logs, b=chance, axis=1)

    return terms


def loglinear(rows, system):
    by_state = defaultdict(list)
    for row in rows:
        by_state[row.state].append(row)
    means = []
    for group in by_state.values():
        total = sum(row.weight for row in group)
        mean = sum(row.weight * row.value for row in group) / total
        if mean > 0:
            means.append(group[0]._replace(value=1 + math.log(mean), weight=total))
    x, y, w, _ = design(means, system)
    return np.exp(-least_squares(x, y, w, in_order(system)))


def disvalues(readings):
    return [max((readings[0] - r) / (readings[0] - readings[-1]), 0) for r in readings]


def multiplicative(levels, corners, pits, power):
    """Steps 2 to 5 for one set of disvalues and utilities, or None where there is no root."""
    if pits == 1:
        return lambda state: 1.0
    weights = [min(max((1 - u) / (1 - pits), 0), 1) for u in corners]
    gap = lambda c: math.prod(1 + c * w for w in weights) - 1 - c  # noqa: E731
    if max(weights) > 1 - 1e-9:
        c = -1
    elif sum(w > 1e-9 for w in weights) < 2:
        return None
    elif abs(sum(weights) - 1) < 1e-9:
        c = 0
    else:
        c = optimize.brentq(gap, *((-1, -1e-6) if sum(weights) > 1 else (1e-6, 1e9)), xtol=1e-14)

    def utility(state):
        terms = [w * d[k - 1] ** power for w, d, k in zip(weights, levels, state, strict=True)]
        loss = (math.prod(max(1 + c * t, 0) for t in terms) - 1) / c if c else sum(terms)
        return 1 - (1 - pits) * loss

    return utility


def hui2(levels, states, mapped):
    """Section 2 of the UK HUI2 paper for one person, with c and self-care found by a search."""
    loss = {code: (100 - v) / (100 - states["455445"]) for code, v in states.items()}
    d = [disvalues(readings) for readings in levels]
    s = loss["131111"] / loss["151141"]
    alpha = (1 + math.sqrt(s)) / 2
    third, (_, two, three, four, _) = s / alpha, d[1]
    d[1] = [0, third * two / three, third, min(third * four / three / alpha, 1), 1]
    known = [loss["411111"], alpha * loss["151141"], loss["115111"], loss["111411"], loss["111115"]]
    known, joint = [mapped(x) for x in known], mapped(loss["151141"])

    def weights(c):
        gives_joint = lambda w: ((1 + c * known[1]) * (1 + c * w) - 1) / c - joint  # noqa: E731
        return [*known[:4], optimize.brentq(gives_joint, -1, 9, xtol=1e-14), known[4]]

    gap = lambda c: math.prod(1 + c * w for w in weights(c)) - 1 - c  # noqa: E731
    c = optimize.brentq(gap, -1, -1e-4, xtol=1e-14)

    def utility(state):
        factors = (
            1 + c * w * mapped(x[k - 1]) for w, x, k in zip(weights(c), d, state, strict=True)
        )
        return 1 - (math.prod(factors) - 1) / c / mapped(loss["dead"])

    return utility
