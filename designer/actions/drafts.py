"""Starting, editing and publishing a draft. Each change holds the study's lock."""

import json
from collections.abc import Callable
from copy import deepcopy

from django.contrib.auth.models import User
from django.db import transaction

from designer.drafting.documents import Document, fingerprint, schema_of
from designer.drafting.faults import judge
from designer.models import Draft
from designer.queries import Working, working_copy
from designer.review import PublishingReview
from elicitation.errors import InputError
from elicitation.protocols.files import MAX_BYTES
from elicitation.protocols.matching import Replies
from elicitation.protocols.protocol import Protocol
from elicitation.studies.actions import audit, create_analysis_study, publish
from elicitation.studies.models import ProtocolVersion, Study
from elicitation.systems.system import System

_LISTS = {"sections": "sections", "analyses": "planned analyses", "translations": "languages"}


@transaction.atomic
def start_study(*, slug: str, title: str, document: Document, origin: str, by: User) -> Study:
    """The study has no version yet, so its system can change until it is first published."""
    system = judge(document).system or System.from_counts([2])
    study = create_analysis_study(slug=slug, system=system, by=by, title=title)
    study.live = False
    study.save(update_fields=["live"])
    Draft.objects.create(study=study, document=document, saved_by=by)
    audit(study=study, by=by, action="Started the draft", detail=f"From {origin}")
    return study


def _locked(study: Study) -> Working:
    working = working_copy(Study.objects.select_for_update(no_key=True).get(pk=study.pk))
    if working is None:
        raise InputError("This study holds imported valuations, and has no protocol.")
    return working


@transaction.atomic
def edit_draft(
    *, study: Study, change: Callable[[Document], object], what: str, by: User | None
) -> None:
    """`change` alters the newest document in place. If it raises, nothing is saved."""
    before = _locked(study).document
    document = deepcopy(before)
    change(document)
    if document == before:
        return
    limits = schema_of(Protocol)
    for name, noun in _LISTS.items():
        most = limits[name].get("maxItems") or limits[name]["maxProperties"]
        if len(document[name]) > most:
            raise InputError(f"A protocol has at most {most} {noun}.")
    # The margin is for the defaults that its file writes out.
    if len(json.dumps(document, indent=2, ensure_ascii=False).encode()) > 0.95 * MAX_BYTES:
        raise InputError(f"This would take the protocol past its {MAX_BYTES // 10**6} MB limit.")
    Draft.objects.update_or_create(study=study, defaults={"document": document, "saved_by": by})
    audit(study=study, by=by, action="Edited the draft", detail=what)


def _as_seen(study: Study, seen: str) -> Working:
    working = _locked(study)
    if fingerprint(working.document) != seen:
        raise InputError("The draft has changed since that page was opened. Look it over again.")
    return working


@transaction.atomic
def discard_draft(*, study: Study, seen: str, by: User | None) -> None:
    working = _as_seen(study, seen)
    if not working.published:
        raise InputError("There is no published version to go back to.")
    if working.draft:
        working.draft.delete()
        audit(study=study, by=by, action="Discarded the draft")


@transaction.atomic
def publish_draft(*, study: Study, seen: str, replies: Replies, by: User | None) -> ProtocolVersion:
    """`seen` is the fingerprint of the document that `replies` are about."""
    working = _as_seen(study, seen)
    if not (protocol := working.verdict.protocol):
        raise InputError("The draft has faults, so it cannot be published yet.")
    if not (working.draft and working.unpublished):
        raise InputError("Nothing has changed since the last version.")
    review = PublishingReview(working, protocol, replies)
    if obstacles := " ".join(review.obstacles()):
        raise InputError(obstacles)
    if not working.fixed_levels:
        system = protocol.system.model_dump(mode="json")
        Study.objects.filter(pk=study.pk).update(system_document=system)
    working.draft.delete()
    return publish(study=study, protocol=protocol, by=by, replies=review.replies)


@transaction.atomic
def retitle(*, study: Study, title: str, by: User | None) -> None:
    if Study.objects.filter(pk=study.pk).exclude(title=title).update(title=title):
        audit(study=study, by=by, action="Changed the title", detail=f"{study.title} → {title}")
