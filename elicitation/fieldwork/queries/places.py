"""Who holds a place, in the study as a whole and in each cell of its quotas."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from django.db.models import Count

from elicitation.fieldwork.models import Disposition
from elicitation.fieldwork.queries.dispositions import disposed_interviews
from elicitation.fieldwork.queries.quotas import CurrentQuota, current_quotas
from elicitation.interviews.models import Admission, Interview
from elicitation.procedures.question import Answer
from elicitation.studies.models import Study


@dataclass
class Places:
    label: str
    target: int | None
    population: float | None = None
    complete: int = 0
    in_progress: int = 0
    sample: float | None = None
    """Its share of the completes who are in a cell of its quota."""
    expected: float | None = None
    """What `sample` would be if the cells that have a number were filled in proportion."""

    @property
    def needed(self) -> int | None:
        if self.target is None:
            return None
        return max(0, self.target - self.complete - self.in_progress)

    @property
    def surplus(self) -> int:
        return 0 if self.target is None else max(0, self.complete + self.in_progress - self.target)


@dataclass
class QuotaPlaces(CurrentQuota):
    cells: list[Places]
    in_no_cell: int = 0

    @cached_property
    def limits(self) -> bool:
        return self.rule.enforced and any(cell.target is not None for cell in self.cells)

    @property
    def not_compared(self) -> int:
        """The completes whom the population's shares leave out, as their cell has no number."""
        if all(cell.population is None for cell in self.cells):
            return 0
        return sum(cell.complete for cell in self.cells if cell.population is None)


class Board(NamedTuple):
    overall: Places
    quotas: list[QuotaPlaces]


def has_room(interview: Interview) -> bool:
    study = interview.study
    overall, quotas = board = _empty_board(study)
    if overall.target is None and not any(quota.limits for quota in quotas):
        return True
    _fill(board, _holders(study, interview.live, without=interview.pk))
    theirs = [
        quota.cells[cell]
        for quota in quotas
        if quota.limits
        and (cell := quota.cells_in(interview.version_id).find(interview.screening)) is not None
    ]
    return all(places.needed != 0 for places in (overall, *theirs))


def count_places(study: Study, *, live: bool) -> Board:
    board = _empty_board(study)
    _fill(board, _holders(study, live))
    for quota in board.quotas:
        total = sum(cell.complete for cell in quota.cells)
        # The population's shares add up to 1 over the cells that have a number, and no others.
        compared = 1 - quota.not_compared / total if total else 1
        for cell in quota.cells:
            cell.sample = cell.complete / total if total else None
            cell.expected = None if cell.population is None else cell.population * compared
    return board


def _empty_board(study: Study) -> Board:
    quotas = []
    for quota in current_quotas(study):
        rule = quota.rule
        cells = map(Places, rule.labels, rule.targets(study.target), rule.shares)
        quotas.append(QuotaPlaces(quota.id, rule, quota.history, list(cells)))
    return Board(Places("Everyone", study.target), quotas)


_Alike = tuple[int, Mapping[str, Answer], str, int]


def _holders(study: Study, live: bool, without: UUID | None = None) -> Iterable[_Alike]:
    holding = disposed_interviews(study, live=live).filter(  # type: ignore[misc]
        admission=Admission.ADMITTED,
        disposition__in=(Disposition.COMPLETE, Disposition.IN_PROGRESS),
    )
    others = holding.exclude(pk=without) if without else holding
    return others.values_list("version", "screening", "status").annotate(Count("pk"))


def _fill(board: Board, holders: Iterable[_Alike]) -> None:
    for version_id, answers, status, count in holders:
        held = [board.overall]
        for quota in board.quotas:
            if (cell := quota.cells_in(version_id).find(answers)) is None:
                quota.in_no_cell += count
            else:
                held.append(quota.cells[cell])
        for places in held:
            if status == Interview.Status.COMPLETE:
                places.complete += count
            else:
                places.in_progress += count
