"""How steady and how logical people's answers are."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict, final

import numpy as np

from elicitation.errors import InputError
from elicitation.valuation import CHOICE_METHODS, METHODS, PLACE_METHODS
from scoring.methods.arrays import TIE, Floats, correlation, group_means, groups
from scoring.methods.reversals import count_reversals, read_pairs, spell_pairs, suggest_cut_off
from scoring.methods.valuations import Valuations

LAST_BAR = 200
"""Everyone with this many reversals or more shares one bar, since a count can run to millions."""


class Reliability(TypedDict):
    method: str
    attribute: int | None
    measure: str
    n: int
    r: float | None
    sigma: float
    scale_length: int
    sigma_share: float


class PairedTest(TypedDict):
    method: str
    duration: float | None
    state: str
    n: int
    before: float
    after: float
    difference: float
    changed: int
    t: float | None
    p: float | None


class ReversalBar(TypedDict):
    reversals: int
    respondents: int


class RespondentReversals(TypedDict):
    respondent: str
    reversals: int
    pairs: int


@final
class ReversalCounts(TypedDict):
    bars: list[ReversalBar]
    cut_off: int | None
    would_exclude: int
    respondents: NotRequired[list[RespondentReversals]]
    """It is not stored."""


def _paired(table: Valuations, later: str) -> tuple[Valuations, Floats, Floats]:
    """A row for each question that was answered twice, with the earlier and the later answer.

    A retest follows the final answer; a revision follows the first.
    """
    question, first = table.questions()

    def answers(occasion: str) -> Floats:
        given = table.on(occasion)
        return group_means(question[given], table.utility[given], np.ones(given.sum()), len(first))

    before, after = answers("first"), answers(later)
    if later == "retest":
        before = np.where(np.isnan(revised := answers("revised")), before, revised)
    keep = np.zeros(len(table), dtype=bool)
    keep[first[~np.isnan(before + after)]] = True
    return table.where(keep), before[question[keep]], after[question[keep]]


def retest_reliability(valuations: Valuations) -> list[Reliability]:
    """Pearson's r and σ = √(Σd²/2N), for each attribute's levels and each method's states.

    Torrance (1982), Table V. A trade-off's or gamble's scale runs from −1 to 1.
    """
    rows, before, after = _paired(valuations.where(~valuations.by(*PLACE_METHODS)), "retest")
    group, examples = groups(rows.method, rows.attribute)
    results: list[Reliability] = []
    for place, row in enumerate(examples.tolist()):
        a, b = before[group == place], after[group == place]
        method, attribute = METHODS[rows.method[row]], int(rows.attribute[row])
        sigma = float(np.sqrt(((a - b) ** 2).mean() / 2))
        length = 2 if method in CHOICE_METHODS else 1
        results.append(
            {
                "method": method,
                "attribute": attribute or None,
                "measure": rows.system.attributes[attribute - 1].name if attribute else "States",
                "n": len(a),
                "r": correlation(a, b),
                "sigma": sigma,
                "scale_length": length,
                "sigma_share": sigma / length,
            }
        )
    return results


def paired_tests(valuations: Valuations, later: str = "revised") -> list[PairedTest]:
    """For each method and state, a paired t-test of the `revised` or `retest` answers.

    In a state that anyone revised, those who let their first answer stand count as unchanged.
    """
    from scipy.special import stdtr

    if later not in ("revised", "retest"):
        raise InputError(f"Answers can be compared with revised or retest ones, not '{later}'.")
    table = valuations.where((valuations.attribute == 0) & ~valuations.by(*PLACE_METHODS))
    rows, before, after = _paired(table, later)
    group, examples = groups(rows.method, rows.duration, rows.state)
    results: list[PairedTest] = []
    for place, row in enumerate(examples.tolist()):
        a, b = before[group == place], after[group == place]
        if later == "revised":
            same = (table.method == rows.method[row]) & (table.state == rows.state[row])
            same &= (table.duration == rows.duration[row]) & table.on("first")
            revisers = rows.respondent[group == place]
            stood = table.where(same & ~np.isin(table.respondent, revisers))
            a, b = (np.append(answers, stood.cells()[3]) for answers in (a, b))
        change, t = b - a, None
        if np.ptp(change) > TIE:
            t = float(change.mean() / change.std(ddof=1) * np.sqrt(len(change)))
        results.append(
            {
                "method": METHODS[rows.method[row]],
                "duration": float(rows.duration[row]) or None,
                "state": rows.states[rows.state[row]],
                "n": len(change),
                "before": float(a.mean()),
                "after": float(b.mean()),
                "difference": float(change.mean()),
                "changed": int((np.abs(change) > TIE).sum()),
                "t": t,
                "p": None if t is None else float(2 * stdtr(len(change) - 1, -abs(t))),
            }
        )
    return results


def reversal_counts(
    valuations: Valuations, methods: Sequence[str] = CHOICE_METHODS, pairs: str = "all"
) -> ReversalCounts:
    """How many people made each number of reversals, and the cut-off that the bars suggest.

    `pairs` is as in the option reversal-pairs. People with no pair to compare are not counted.
    """
    listed = None
    if pairs != "all":
        try:
            spelt = spell_pairs(pairs)
        except ValueError:
            raise InputError(f"'{pairs}' is not a list of pairs, such as 1211>2211.") from None
        listed = read_pairs("reversal-pairs", spelt, valuations.system)
    wrong, compared = count_reversals(valuations.final(), methods, listed)
    people = np.flatnonzero(compared).tolist()
    bars = np.bincount(np.minimum(wrong[people], LAST_BAR)).tolist()
    cut_off = suggest_cut_off(bars[:LAST_BAR])
    return {
        "bars": [{"reversals": count, "respondents": n} for count, n in enumerate(bars)],
        "cut_off": cut_off,
        "would_exclude": 0 if cut_off is None else sum(bars[cut_off + 1 :]),
        "respondents": [
            {
                "respondent": valuations.respondents[i],
                "reversals": int(wrong[i]),
                "pairs": int(compared[i]),
            }
            for i in people
        ],
    }
