"""A study's published value sets."""

from datetime import datetime
from uuid import UUID

from django.db.models import TextField
from django.db.models.functions import Cast
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.frozen import Frozen
from elicitation.studies.api.authentication import StudyView
from elicitation.studies.queries import READS_RESULTS
from scoring.exchange.api.asking import ListPage, Paging, described, page
from scoring.methods.record import FitRecord
from scoring.publishing.models import Publication
from scoring.results.contents.stored import stored_record


class Superseded(Frozen):
    at: datetime
    reason: str


class PublishedValueSet(Frozen):
    id: UUID
    name: str
    version: str
    analysis: str | None = Field(description="Its name on publishing. Null if not recorded.")
    data: str = Field(description="`real`, `test` or `simulated`.")
    public: bool
    published_at: datetime
    page: str = Field(description="The path of its page on this server.")
    superseded: Superseded | None
    record: FitRecord | None = Field(description="What its fit really did. Null if not recorded.")


class PublishedValueSetPage(ListPage[PublishedValueSet]):
    pass


class PublishedValueSets(StudyView):
    roles = READS_RESULTS

    @described("results", "List published value sets", {200: PublishedValueSetPage}, query=Paging)
    def get(self, request: Request, slug: str) -> Response:
        """Ask before you rely on a saved file, which cannot know that it has been superseded."""
        published = self.access.study.publications.defer("value_set", "replicates")
        keyed = published.annotate(key=Cast("pk", TextField()))
        return page(request, Paging.of(request), keyed, "key", lambda x: list(map(_describe, x)))


def _describe(each: Publication) -> PublishedValueSet:
    at = each.superseded_at
    return PublishedValueSet(
        id=each.pk,
        name=each.name,
        version=each.version,
        analysis=each.analysis_name or None,
        data=each.data,
        public=each.public,
        published_at=each.published_at,
        page=each.get_absolute_url(),
        superseded=Superseded(at=at, reason=each.superseded_because) if at else None,
        record=stored_record(each.content),
    )
