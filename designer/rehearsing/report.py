"""A rehearsal: how long the interview is, and how precise each planned analysis would be."""

from collections.abc import Callable
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from designer.rehearsing.playing import play
from designer.rehearsing.support import fit_planned
from designer.simulation.truth import truth_for
from elicitation.errors import InputError
from elicitation.frozen import Frozen
from elicitation.protocols.protocol import PlannedAnalysis, Protocol
from scoring.methods.states import spanning_states
from scoring.methods.valuations import Valuations

REPLICATES = 200
_STATES = 200


class Spread(NamedTuple):
    median: int
    fewest: int
    most: int


class Precision(Frozen):
    name: str
    lacks: str = ""
    used: int = 0
    has_value_set: bool = True
    """Without one, states have no intervals, and only the errors are known."""
    width: float = 0
    """Of a state's 95% interval, on average."""
    widest: float = 0
    errors: tuple[tuple[str, float], ...] = ()
    """Each parameter's label and standard error."""


class RehearsalReport(Frozen):
    format: Literal[1] = 1
    respondents: int
    truth: str
    choices: Spread
    cards: Spread
    screens: Spread
    analyses: tuple[Precision, ...]

    def width_with(self, analysis: Precision, respondents: int) -> float:
        """Intervals narrow as 1/√n."""
        return float(analysis.width * np.sqrt(self.respondents / respondents))


def rehearse(
    protocol: Protocol, *, respondents: int, noise: float, progress: Callable[[float], None]
) -> RehearsalReport:
    """`progress` is given the share that is done."""
    name, truth = truth_for(protocol.system)
    rows, lengths = [], []
    for done, played in enumerate(islice(play(protocol, truth, noise), respondents), 1):
        rows += played.valuations
        lengths.append((played.choices, played.cards, played.screens))
        progress(done / respondents / 2)
    valuations = Valuations.from_rows(rows, protocol.system)
    found: list[Precision] = []

    def resampled(done: int, total: int) -> None:
        progress((1 + (len(found) + done / total) / len(protocol.analyses)) / 2)

    for analysis in protocol.analyses:
        found.append(_precision(analysis, valuations, resampled))
    choices, cards, screens = (
        Spread(round(np.median(each)), min(each), max(each)) for each in zip(*lengths, strict=True)
    )
    return RehearsalReport(
        respondents=respondents,
        truth=name if " " in name else f"the value set {name}",
        choices=choices,
        cards=cards,
        screens=screens,
        analyses=tuple(found),
    )


def _precision(
    analysis: PlannedAnalysis, valuations: Valuations, progress: Callable[[int, int], None]
) -> Precision:
    try:
        fitted = fit_planned(analysis, valuations)
        replicates = fitted.bootstrap(REPLICATES, progress=progress)
    except InputError as error:
        return Precision(name=analysis.name, lacks=str(error))
    labels, parameters = fitted.labels, replicates.parameter_intervals()
    errors = tuple((labels[name], each["se"]) for name, each in parameters.items())
    found = Precision(name=analysis.name, used=len(fitted.used), errors=errors)
    if not fitted.value_set:
        return found.model_copy(update={"has_value_set": False})
    states = spanning_states(valuations.system, _STATES)
    intervals = replicates.state_intervals(fitted.value_set, states[(states > 1).any(axis=1)])
    widths = [each["upper"] - each["lower"] for each in intervals]
    return found.model_copy(update={"width": float(np.mean(widths)), "widest": max(widths)})
