"""Whether a design can support its planned analyses, found by really fitting them."""

import math
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from designer.rehearsing.playing import mild_truth, play
from elicitation.errors import InputError
from elicitation.procedures.tasks import StateTask
from elicitation.protocols.protocol import PlannedAnalysis, Protocol
from scoring.methods.dataset import Dataset
from scoring.methods.fitting import Fit, FitError, check_options, fit
from scoring.methods.valuations import Valuations

_FEWEST, _MOST = 24, 400
_SCREENS = 10_000
"""A page waits for the check, so very long interviews get fewer respondents."""


class Support(NamedTuple):
    name: str
    lacks: str
    """Empty where the design supports the analysis."""


def fit_planned(analysis: PlannedAnalysis, valuations: Valuations) -> Fit:
    """Raises InputError, worded for someone who has a design and no data yet."""
    if not len(valuations.final()):
        raise InputError("No task's answers count. Add a valuation task that is not practice.")
    options = check_options(analysis.model, analysis.options) | {"bootstrap": "0"}
    try:
        return fit(Dataset(valuations), analysis.model, options)
    except FitError as error:
        if len(error.excluded) < len(valuations.respondents):
            raise
        reason = error.excluded[0].reason
        raise InputError(f"Every respondent would be left out. For example: {reason}.") from None


def check_support(protocol: Protocol) -> tuple[Support, ...]:
    return _check(protocol.model_dump_json(exclude={"translations"}))


@lru_cache(maxsize=16)
def _check(document: str) -> tuple[Support, ...]:
    protocol = Protocol.model_validate_json(document)
    rows, screens = [], 0
    for played in islice(play(protocol, mild_truth(protocol.system)), _enough(protocol)):
        rows += played.valuations
        if (screens := screens + played.screens) > _SCREENS:
            break
    valuations, found = Valuations.from_rows(rows, protocol.system), []
    for analysis in protocol.analyses:
        try:
            fit_planned(analysis, valuations)
        except InputError as error:
            found.append(Support(analysis.name, str(error)))
        else:
            found.append(Support(analysis.name, ""))
    return tuple(found)


def _enough(protocol: Protocol) -> int:
    """As many respondents as it takes to deal every block and every state of a pool."""
    dealt = [section.states for section in protocol.sections if isinstance(section, StateTask)]
    needs = [max(len(each.blocks), math.ceil(len(each.pool) / (each.draw or 1))) for each in dealt]
    return min(_MOST, max([_FEWEST, *needs]))
