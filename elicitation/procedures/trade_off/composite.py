"""The composite trade-off's own search, which ends only at "about the same" (Oppe et al. 2016)."""

from typing import Literal, NamedTuple

from elicitation.procedures.table import (
    ABOVE_FULL_HEALTH,
    Choice,
    Half,
    Offer,
    Outcome,
    SearchTable,
    compile_table,
    tidy,
)
from elicitation.procedures.trade_off.tables import better_outcome, lead_time_outcome

_TOP = 20
"""Offers are counted in twentieths of the duration: half years, where that is ten years."""

_Phase = Literal["opening", "middle", "rising", "falling", "fine"]


class _At(NamedTuple):
    half: Half
    twentieths: int
    phase: _Phase
    stuck: int = 0
    """Choices in a row that pushed against an end of the scale, counted up to two."""


def _stay(at: _At) -> _At:
    return at._replace(stuck=min(at.stuck + 1, 2))


def _open(at: _At, rises: bool) -> _At:
    if at.half == "worse":
        return _At("better", 1, "fine") if rises else _At("worse", _TOP // 2, "middle")
    if at.twentieths == _TOP:
        return _stay(at) if rises else _At("better", 0, "opening")
    return _At("better", _TOP // 2, "middle") if rises else _At("worse", _TOP, "opening")


def _step(at: _At, rises: bool) -> _At:
    if (at.half, at.twentieths) == (("better", _TOP) if rises else ("worse", 0)):
        return _stay(at)
    heading: _Phase = "rising" if rises else "falling"
    phase: _Phase = heading if at.phase in ("middle", heading) else "fine"
    stride = 1 if phase == "fine" else 2
    target = at.twentieths + (stride if rises else -stride)
    if target < 0:
        return _At("worse", _TOP, phase)
    if target > _TOP:
        return _At("better", stride, phase)
    return _At(at.half, target, phase)


def composite_table(years: float) -> SearchTable:
    def offer(at: _At) -> Offer:
        return Offer(at.half, tidy(years * at.twentieths / _TOP), at.stuck > 0)

    def move(at: _At, choice: Choice) -> _At | Outcome:
        if choice != "same":
            return (_open if at.phase == "opening" else _step)(at, choice == "refuse")
        if at.half == "worse":
            return lead_time_outcome(offer(at).amount, years)
        flags = (ABOVE_FULL_HEALTH,) if at.stuck == 2 else ()
        return better_outcome(offer(at).amount, years).model_copy(update={"flags": flags})

    return compile_table(_At("better", _TOP, "opening"), offer, move, _At("worse", _TOP, "opening"))
