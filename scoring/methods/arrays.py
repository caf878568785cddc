"""Array types, weighted means by group, and the step from arrays to JSON."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Row = Mapping[str, Any]
"""Any JSON object that is only read, such as a row of a table. Every TypedDict is one."""

TIE = 1e-9
"""Two values closer than this are the same answer, whatever rounding did to their means."""


def number(value: float | np.floating[Any]) -> float | None:
    """A figure for JSON, where None stands for one that is not defined."""
    return float(value) + 0.0 if math.isfinite(value) else None


def totals(group: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(group, values, size).astype(np.float64, copy=False)


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Divide, giving NaN where the divisor is not positive."""
    out = np.full(np.broadcast_shapes(top.shape, bottom.shape), np.nan)
    np.divide(top, bottom, out=out, where=bottom > 0)
    return out


def cross_products(rows: Floats | Mask, weights: Floats) -> Floats:
    """X'WX, a block at a time. A BLAS product's last bit would depend on its number of threads."""
    total = np.zeros((rows.shape[1],) * 2)
    for start in range(0, len(rows), 4096):
        block = np.ascontiguousarray(rows[start : start + 4096].T, dtype=np.float64)
        total += np.einsum("in,jn->ij", block * weights[start : start + 4096], block)
    return total


def in_any_column(found: Mask) -> Mask:
    return np.asarray(found.any(axis=1))


def group_means(group: Ints, values: Floats, weights: Floats, size: int) -> Floats:
    """Each group's weighted mean, or NaN for an empty group."""
    return ratio(totals(group, weights * values, size), totals(group, weights, size))


def column_means(values: Floats, weights: Floats) -> Floats:
    """The weighted mean down each column, passing over NaN."""
    known = ~np.isnan(values)
    shares = known * weights[:, None]
    return ratio((np.where(known, values, 0) * shares).sum(axis=0), shares.sum(axis=0))


class Moments(NamedTuple):
    n: Ints
    mean: Floats
    se: Floats


def moments(group: Ints, values: Floats, weights: Floats, size: int) -> Moments:
    """Means with linearised standard errors, which are s/√n when the weights are equal."""
    n = np.bincount(group, minlength=size)
    mean = group_means(group, values, weights, size)
    spread = totals(group, (weights * (values - mean[group])) ** 2, size)
    return Moments(n, mean, np.sqrt(ratio(n * spread, (n - 1) * totals(group, weights, size) ** 2)))


def correlation(first: Floats, second: Floats) -> float | None:
    """Pearson's r, or None where one side does not vary, or two points could give only ±1."""
    if len(first) < 3 or min(np.ptp(first), np.ptp(second)) < TIE:
        return None
    return number(np.corrcoef(first, second)[0, 1])


def groups(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Number the distinct rows in sorted order. Gives each row's group, and a row of each group."""
    order = np.lexsort(columns[::-1])
    opens = np.zeros(len(order), dtype=bool)
    opens[:1] = True
    for column in columns:
        ordered = column[order]
        opens[1:] |= ordered[1:] != ordered[:-1]
    group = np.empty(len(order), dtype=np.intp)
    group[order] = np.cumsum(opens) - 1
    return group, order[opens]
