"""Making the links by which people complete an interview alone."""

from collections.abc import Sequence
from datetime import timedelta
from uuid import uuid4

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.fieldwork.models import Case, SharedLink
from elicitation.fieldwork.queries.links import derived_secret
from elicitation.interviews.models import Interview
from elicitation.studies.actions import audit
from elicitation.studies.keys import digest_of, new_secret
from elicitation.studies.models import Study
from elicitation.words import counted

LINK_LIFETIME = timedelta(days=180)


@transaction.atomic
def issue_personal_links(*, study: Study, cases: Sequence[Case], by: User | None) -> list[str]:
    """Each case's secret, which cannot be had again. Its earlier link and key stop working."""
    replaced = [case for case in cases if case.link_digest]
    secrets = [new_secret() for _ in cases]
    for case, secret in zip(cases, secrets, strict=True):
        case.link_digest, case.link_expires_at = digest_of(secret), timezone.now() + LINK_LIFETIME
    # An upsert, as bulk_update takes time that grows with the square of the batch.
    Case.objects.bulk_create(
        cases,
        batch_size=2000,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["link_digest", "link_expires_at"],
    )
    opened = study.interviews.filter(entry__case__in=replaced, mode=Interview.Mode.SELF)
    opened.update(key_digest="")
    audit(study=study, by=by, action="Made personal links", detail=counted(len(cases), "link"))
    return secrets


@transaction.atomic
def save_shared_link(*, link: SharedLink, by: User | None, new_address: bool = False) -> None:
    """With a new address the old one stops working. Interviews under way keep their own keys."""
    action = "Replaced a link" if new_address else "Changed a link"
    if not link.digest:
        action = "Made a link"
    if new_address or not link.digest:
        link.salt = uuid4()
        link.digest = digest_of(derived_secret("shared link", link.salt))
    try:
        link.save()
    except IntegrityError:
        raise InputError(f"{link} has been set up already.") from None
    state = "open" if link.is_open else "closed"
    audit(study=link.study, by=by, action=action, detail=f"{link}, {state}")
