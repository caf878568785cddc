"""From rescaled answers to multiplicative functions (Torrance 1982, steps 2 to 5), row by row."""

from dataclasses import dataclass

import numpy as np

from elicitation.systems.system import System
from scoring.methods.arrays import TIE, Floats, Ints, Mask, in_any_column, ratio
from scoring.methods.estimators.maut_answers import Answers
from scoring.methods.formulas.multiplicative import IndividualFunction
from scoring.methods.mapping import Curve
from scoring.methods.model import level_name
from scoring.methods.sample import Sample, counted


@dataclass(frozen=True)
class Functions:
    """A function for each row of the answers. A row with a fault has none."""

    scale: Floats
    c: Floats
    corners: Floats
    disutilities: list[Floats]
    dead: Floats | None
    clipped: Mask
    faults: dict[tuple[str, str], Mask]
    """The rows that break each rule, by its name and its wording."""

    @property
    def floored(self) -> Mask:
        """The rows in which some level would make a factor of the product negative."""
        worst = np.column_stack([level.max(axis=1) for level in self.disutilities])
        return in_any_column(1 + self.c[:, None] * self.corners * worst < -TIE)

    def members(self, rows: Ints, weights: Floats) -> list[IndividualFunction]:
        levels = zip(*(level[rows].tolist() for level in self.disutilities), strict=True)
        columns = (self.scale[rows], self.c[rows], self.corners[rows], weights)
        return [
            IndividualFunction(
                scale=scale, c=c, corners=corners, disutilities=disutilities, weight=weight
            )
            for scale, c, corners, weight, disutilities in zip(
                *(column.tolist() for column in columns), levels, strict=True
            )
        ]

    def parameters(self) -> dict[str, Floats]:
        named = {"c": self.c} | {f"c_{j}": c_j for j, c_j in enumerate(self.corners.T, 1)}
        named["pits"] = 1 - self.scale
        if self.dead is not None:
            named["dead"] = self.dead
        for j, levels in enumerate(self.disutilities, 1):
            named |= {level_name(j, level): d for level, d in enumerate(levels.T[1:], 2)}
        return named


def calibrate(answers: Answers, curve: Curve) -> Functions:
    system, levels = answers.system, list(answers.levels)
    width = len(levels)
    pits = answers.losses[:, width]
    trades = pits > TIE
    corners = np.where(trades[:, None], ratio(answers.losses[:, :width], pits[:, None]), 0)
    clipped = ((corners < -TIE) | (corners > 1 + TIE)).any(axis=1)
    corners = _unit(corners)
    faults: dict[tuple[str, str], Mask] = {}

    # The back-off needs its levels and states on one scale: both unmapped, or both utilities.
    if not answers.thermometer:
        levels = [curve(level) for level in levels]
    if answers.backed_off:
        capped, undefined = _back_off(system, levels, corners)
        clipped |= capped
        label = "Gave no loss to a state or level that the back-off divides by"
        faults["no-back-off", label] = undefined & trades
    dead, scale = None, np.where(trades, pits, 0)
    if answers.thermometer:
        levels, corners = [curve(level) for level in levels], _unit(curve(corners))
        dead = curve(np.maximum(answers.losses[:, -1], 0))
        faults["no-dead-scale", "Did not rate dead below full health"] = dead < TIE
        scale = 1 / np.maximum(dead, TIE)

    if answers.backed_off and system.back_off:
        # 1 + c·joint = (1 + c·c_a)(1 + c·c_b), so the joint state stands for both in step 4.
        a, b = system.back_off.attribute - 1, system.back_off.partner - 1
        c = interaction(np.delete(corners, a, axis=1))
        share = ratio(corners[:, b] - corners[:, a], 1 + c * corners[:, a])
        corners[:, b] = _unit(np.nan_to_num(share))
    else:
        c = interaction(corners)
    label = "Gave a loss to fewer than two corner states, so the attributes cannot be combined"
    faults["no-root", label] = np.isnan(c) & trades
    return Functions(scale, np.nan_to_num(c), corners, levels, dead, clipped & trades, faults)


def _unit(values: Floats) -> Floats:
    """Clip to 0–1, taking whatever is within rounding of an end to be on it."""
    return np.where(values < TIE, 0, np.where(values > 1 - TIE, 1, values))


def _back_off(system: System, levels: list[Floats], corners: Floats) -> tuple[Mask, Mask]:
    """Infer the unasked corner and free its levels of the partner attribute, in place.

    McCabe, Stevens and Brazier, section 2. Gives the rows in which the midway state was worse than
    the joint one and was capped at it, and the rows for which the back-off is not defined.
    """
    assert system.back_off
    a, b = system.back_off.attribute - 1, system.back_off.partner - 1
    midway = system.parse(system.back_off.midway)[a] - 1
    share = ratio(corners[:, a], corners[:, b])
    relative = ratio(levels[a], levels[a][:, [midway]])
    s = np.minimum(np.nan_to_num(share), 1)[:, None]
    alpha = (1 + np.sqrt(s)) / 2
    adjusted = np.nan_to_num(relative) * s / alpha
    adjusted[:, midway + 1 :] = np.minimum(adjusted[:, midway + 1 :] / alpha, 1)
    adjusted[:, -1] = 1
    levels[a], corners[:, a] = adjusted, alpha[:, 0] * corners[:, b]
    return share > 1 + TIE, np.isnan(share + relative[:, 0])


def interaction(corners: Floats) -> Floats:
    """For each row, the c of 1 + c = Π(1 + c·c_j): 0 if additive, and NaN where there is none.

    D(pits) rises with c and is convex, so Newton's method from 0 always finds where it is 1.
    """
    saturated = (corners == 1).any(axis=1)
    solvable = ((corners > 0).sum(axis=1) > 1) & ~saturated
    c = np.where(saturated, -1.0, np.where(solvable, 0.0, np.nan))
    moving = np.flatnonzero(solvable & (np.abs(corners.sum(axis=1) - 1) > 1e-14))
    for _ in range(1000):
        if not len(moving):
            break
        guess = c[moving]
        total, slope = np.zeros((2, len(moving)))
        for term in corners[moving].T:
            slope = slope * (1 + guess * term) + term * total
            total = total + term * (1 + guess * total)
        c[moving] = np.maximum(guess - (total - 1) / slope, -1)
        moving = moving[np.abs(total - 1) > 1e-14]
    return c


def warn(sample: Sample, curve: Curve, clipped: int) -> None:
    if not curve.monotone:
        brief = Curve(tuple(round(x, 4) for x in curve.coefficients))
        sample.warnings.append(
            f"The mapping {brief} is not monotone: some better readings get worse utilities."
        )
    if clipped:
        sample.warnings.append(
            f"The answers of {counted(clipped, 'respondent')} were clipped to the scale: a level "
            "above level 1, or a corner weight outside 0 to 1."
        )
