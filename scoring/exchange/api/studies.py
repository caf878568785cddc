"""Studies and their quotas."""

from datetime import datetime
from typing import Literal, Self

from django.db.models import Max
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.fieldwork.queries.places import Places, count_places
from elicitation.frozen import Frozen
from elicitation.studies.api.authentication import StaffView, StudyView, asker
from elicitation.studies.models import Study
from elicitation.studies.queries import ANY_ROLE, studies_of
from elicitation.systems.system import System
from scoring.exchange.api.asking import (
    InMode,
    ListPage,
    Mode,
    Paging,
    Query,
    described,
    mode_of,
    page,
    reply,
)


class ListedStudy(Frozen):
    slug: str
    title: str
    mode: Mode
    intake: Literal["open", "paused", "closed"]
    target: int | None
    created_at: datetime
    role: str = Field(description="The asker's own.")

    @classmethod
    def of(cls, study: Study, **more: object) -> Self:
        stored = ("slug", "title", "intake", "target", "created_at", "role")
        known = {name: getattr(study, name) for name in stored}
        return cls.model_validate(known | {"mode": mode_of(study.live)} | more)


class StudyInFull(ListedStudy):
    protocol_version: int | None = Field(description="Null if the study is for analysis only.")
    system: System


class StudyPage(ListPage[ListedStudy]):
    pass


class QuotaCell(Frozen):
    label: str
    target: int | None = Field(description="Null where there is no limit.")
    complete: int
    in_progress: int
    needed: int | None
    population_share: float | None = Field(description="From 0 to 1.")

    @classmethod
    def of(cls, places: Places) -> Self:
        return cls(
            label=places.label,
            target=places.target,
            complete=places.complete,
            in_progress=places.in_progress,
            needed=places.needed,
            population_share=places.population,
        )


class QuotaCount(Frozen):
    id: int
    name: str
    enforced: bool = Field(description="Otherwise it serves only to compare and to weight.")
    cells: list[QuotaCell]
    in_no_cell: int = Field(description="People who preferred not to say, or were not asked.")


class QuotaCounts(Frozen):
    mode: Mode
    overall: QuotaCell
    quotas: list[QuotaCount]


class Studies(StaffView):
    @described("studies", "List studies", {200: StudyPage}, query=Paging)
    def get(self, request: Request) -> Response:
        """In order of their short names. A token sees its own study alone."""
        own = studies_of(asker(request))
        return page(request, Paging.of(request), own, "slug", lambda s: [*map(ListedStudy.of, s)])


class OneStudy(StudyView):
    roles = ANY_ROLE

    @described("studies", "Get a study", {200: StudyInFull})
    def get(self, request: Request, slug: str) -> Response:
        """With its descriptive system."""
        Query.of(request)
        study = self.access.study
        newest = study.versions.filter(recovered=False).aggregate(number=Max("number"))["number"]
        return reply(StudyInFull.of(study, protocol_version=newest, system=study.system))


class Quotas(StudyView):
    roles = ANY_ROLE

    @described("studies", "Get the quotas", {200: QuotaCounts}, query=InMode)
    def get(self, request: Request, slug: str) -> Response:
        """How full the study is, overall and in each cell of each quota."""
        live = InMode.of(request).live(self.access.study)
        board = count_places(self.access.study, live=live)
        quotas = [
            QuotaCount(
                id=quota.id,
                name=quota.rule.name,
                enforced=quota.rule.enforced,
                cells=[*map(QuotaCell.of, quota.cells)],
                in_no_cell=quota.in_no_cell,
            )
            for quota in board.quotas
        ]
        overall = QuotaCell.of(board.overall)
        return reply(QuotaCounts(mode=mode_of(live), overall=overall, quotas=quotas))
