"""A study's quotas, brought up to date with its protocol."""

from dataclasses import dataclass, field

from elicitation.fieldwork.quotas import Cells, QuotaRule
from elicitation.protocols.identity import History
from elicitation.studies.models import Study
from elicitation.studies.queries import history_of


@dataclass
class CurrentQuota:
    id: int
    rule: QuotaRule
    history: History
    new_cells: list[str] = field(default_factory=list, kw_only=True)
    """Those that new options have added since its numbers were saved."""
    _cells: dict[int, Cells] = field(default_factory=dict, init=False)

    def cells_in(self, version_id: int) -> Cells:
        if version_id not in self._cells:
            self._cells[version_id] = self.rule.cells(self.history.by_id[version_id])
        return self._cells[version_id]

    @property
    def cells_now(self) -> Cells:
        """In the version in use."""
        return self.cells_in(self.history.versions[-1].id)


def current_quotas(study: Study, history: History | None = None) -> list[CurrentQuota]:
    """With a `history`, they are as they would be if it were the study's."""
    quotas = []
    for quota in study.quotas.all():
        history = history or history_of(study)
        stored = quota.rule
        rule, had = stored.up_to_date(history), set(stored.cell_ids)
        cells = zip(rule.cell_ids, rule.labels, strict=True)
        new = [label for cell, label in cells if cell not in had] if stored.amounts else []
        quotas.append(CurrentQuota(quota.pk, rule, history, new_cells=new))
    return quotas
