"""A plan: the steps that one person was dealt, in order. A step is named by its place, from 0."""

from typing import Literal

from elicitation.frozen import Frozen
from elicitation.procedures.by_kind import AnyStep


class Plan(Frozen):
    format: Literal[1] = 1
    steps: tuple[AnyStep, ...]
    offer_side: Literal["left", "right"]
    """Where the option that varies is drawn, all through the interview."""
    dealt: tuple[str, ...] = ()
    """The blocks and pool states that this person took from the tally."""
    recalled_at: int | None = None
    """Where the steps of a panel's second sitting begin, once it has been called back."""

    @property
    def entry(self) -> int:
        """How many steps come before someone is let in: up to the last consent or admission."""
        gates = (n for n, s in enumerate(self.steps, 1) if s.kind in ("consent", "admission"))
        return max(gates, default=0)
