"""Reading a study's draft."""

from dataclasses import dataclass
from functools import cached_property

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from chanceboard.design.drafting.documents import Document, choices_in, document_of, questions_in
from chanceboard.design.drafting.faults import Verdict, judge
from chanceboard.design.models import Draft
from elicitation.interviews.models import Valuation
from elicitation.protocols.identity import History
from elicitation.protocols.protocol import NEWEST_FORMAT, Protocol
from elicitation.studies.models import ProtocolVersion, Role, Study
from elicitation.studies.queries import Published, current_version, history_of, studies_of


@dataclass(frozen=True)
class Working:
    """What the design pages work on: the draft, or else a copy of the newest version."""

    study: Study
    document: Document
    draft: Draft | None
    published: Published | None

    @cached_property
    def fixed_levels(self) -> tuple[int, ...] | None:
        """The level counts, once a version or an imported valuation rests on them."""
        settled = self.published or Valuation.objects.filter(study=self.study).exists()
        return self.study.system.counts if settled else None

    @cached_property
    def history(self) -> History:
        return history_of(self.study)

    @cached_property
    def verdict(self) -> Verdict:
        earlier = [version.protocol.system for version in self.history.versions]
        return judge(self.document, self.fixed_levels, earlier)

    @property
    def unpublished(self) -> bool:
        if not (self.published and self.draft):
            return not self.published
        protocol = self.verdict.protocol
        return not protocol or _spelt_out(protocol) != _spelt_out(self.published.protocol)


def _spelt_out(protocol: Protocol) -> Document:
    """Saving a form writes keys and codes that were implied, which changes nothing."""
    document = document_of(protocol) | {"format": NEWEST_FORMAT}
    document["system"] = protocol.system.without_keys().model_dump(mode="json")
    for question in questions_in(document):
        question["options"] = list(choices_in(question).items())
        question.setdefault("key", question["name"])
    return document


def working_copy(study: Study) -> Working | None:
    """None for a study that only holds imported valuations."""
    draft = Draft.objects.filter(study=study).select_related("saved_by").first()
    published = current_version(study)
    if draft:
        return Working(study, draft.document, draft, published)
    return Working(study, document_of(published.protocol), None, published) if published else None


def may_start_studies(user: User) -> bool:
    return user.is_superuser or user.memberships.filter(role=Role.ADMINISTRATOR).exists()


def copyable_studies(user: User) -> QuerySet[Study]:
    """Any member may copy what is published. Only an administrator sees a draft."""
    published = Q(pk__in=ProtocolVersion.objects.values("study"))
    drafted = Q(role=Role.ADMINISTRATOR, draft__isnull=False)
    return studies_of(user).filter(published | drafted).order_by("-pk")


def document_to_copy(study: Study) -> Document:
    """`study` comes from `copyable_studies`."""
    working = working_copy(study)
    assert working
    if vars(study)["role"] == Role.ADMINISTRATOR:
        return working.document
    assert working.published
    return document_of(working.published.protocol)
