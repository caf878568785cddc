"""What panels made of the states that they discussed, and whether they agree."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import TypedDict

import numpy as np

from elicitation.valuation import OCCASIONS
from scoring.methods.arrays import TIE, Floats, Mask
from scoring.methods.valuations import Valuations


class PanelMean(TypedDict):
    panel: str
    n: int
    mean: float
    se: float | None


class PanelTest(TypedDict):
    panels: list[PanelMean]
    df: Sequence[int]
    f: float | None
    p: float | None


class MarkerTest(PanelTest):
    method: str
    state: str


class PanelDifferences(TypedDict, total=False):
    """Empty until a member has valued a marker."""

    overall: PanelTest
    markers: list[MarkerTest]


def with_kept_answers(
    valuations: Valuations,
    panels: Mapping[str, Sequence[str]],
    asked: Mapping[tuple[str, str, float], Sequence[str]],
) -> Valuations:
    """The table for a paired test of first against revised answers.

    `asked` lists, by method, state and years, the people whose room was asked to keep or revise.
    A first answer that they did not revise is repeated as a revised one. Any other panel member's
    is left out, as they have not had the chance.
    """

    def given_by(codes: Sequence[str]) -> Mask:
        wanted = set(codes)
        return np.array([x in wanted for x in valuations.respondents])[valuations.respondent]

    question, _ = valuations.questions()
    alone = valuations.on("first") & ~np.isin(question, question[valuations.on("revised")])
    was_asked = np.zeros(len(valuations), dtype=bool)
    for (method, state, years), codes in asked.items():
        if state in valuations.states:
            task = valuations.by(method) & (valuations.state == valuations.states.index(state))
            was_asked |= task & (valuations.duration == years) & given_by(codes)
    seated = given_by([code for codes in panels.values() for code in codes])
    staying = np.flatnonzero(~(alone & seated & ~was_asked))
    rows = np.concatenate([staying, np.flatnonzero(alone & was_asked)])
    columns = {
        each.name: column[rows]
        for each in fields(valuations)
        if isinstance(column := getattr(valuations, each.name), np.ndarray) and column.ndim == 1
    }
    columns["occasion"][len(staying) :] = OCCASIONS.index("revised")
    return replace(valuations, **columns)


def panel_differences(
    valuations: Valuations, panels: Mapping[str, Sequence[str]], markers: Sequence[tuple[str, str]]
) -> PanelDifferences:
    """One-way analyses of variance of final answers: for each marker, and for all together.

    `panels` lists each panel's respondents, and a marker is a method and a state. All together,
    a person's score is their mean distance from each marker's overall mean, so that someone who
    missed the worst cards does not seem an optimist.
    """
    final = valuations.final()
    places = {code: place for place, code in enumerate(final.respondents)}
    members = {name: [places[x] for x in codes if x in places] for name, codes in panels.items()}
    seated = np.zeros(len(places), dtype=bool)
    seated[[place for each in members.values() for place in each]] = True
    distances, answered = np.zeros(len(places)), np.zeros(len(places))
    by_marker: list[MarkerTest] = []
    for method, state in markers:
        answers = np.where(seated, final.grid([method], [state])[:, 0], np.nan)
        if (given := ~np.isnan(answers)).any():
            distances[given] += answers[given] - answers[given].mean()
            answered += given
            by_marker.append({"method": method, "state": state, **_compare(answers, members)})
    if not by_marker:
        return {}
    scores = np.where(answered > 0, distances / np.maximum(answered, 1), np.nan)
    return {"overall": _compare(scores, members), "markers": by_marker}


def _compare(values: Floats, members: Mapping[str, list[int]]) -> PanelTest:
    from scipy.special import fdtrc

    found = {name: values[places] for name, places in members.items()}
    groups = {name: kept for name, x in found.items() if len(kept := x[~np.isnan(x)])}
    everyone = np.concatenate(list(groups.values()))
    between = sum(len(x) * (x.mean() - everyone.mean()) ** 2 for x in groups.values())
    within = sum(((x - x.mean()) ** 2).sum() for x in groups.values())
    df = (len(groups) - 1, len(everyone) - len(groups))
    f = float(between / df[0] / (within / df[1])) if all(df) and within > TIE else None
    return {
        "panels": [
            {
                "panel": name,
                "n": len(x),
                "mean": float(x.mean()),
                "se": float(x.std(ddof=1) / np.sqrt(len(x))) if len(x) > 1 else None,
            }
            for name, x in groups.items()
        ],
        "df": df,
        "f": f,
        "p": None if f is None else float(fdtrc(*df, f)),
    }
