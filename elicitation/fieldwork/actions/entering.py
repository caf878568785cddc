"""Letting someone in through a link: to a new interview, or back to their own."""

from datetime import timedelta
from typing import Literal, NamedTuple

from django.db import transaction
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.fieldwork.models import Case, Entry, SharedLink
from elicitation.fieldwork.placeholders import is_unfilled
from elicitation.fieldwork.queries.links import derived_secret, redirect_url
from elicitation.interviews.links import runner_address
from elicitation.interviews.models import Interview
from elicitation.studies.keys import digest_of
from elicitation.studies.models import Study

Reason = Literal["closed", "taken-part", "withdrawn", "other-device", "no-id", "rate-limited"]

_HOUR = timedelta(hours=1)


class KeptOut(InputError):
    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason = reason


class WayIn(NamedTuple):
    url: str
    """An interview's address or, if that is over, the provider's."""
    finished_url: str | None = None
    """Beside the provider's, for the device that gave the answers: where they can be withdrawn."""


class Entrant(NamedTuple):
    language: str | None
    ticket: str = ""
    """A secret that the device made and keeps, by which a shared link knows it again."""
    provider_id: str = ""
    address: str = ""


@transaction.atomic
def enter_by_personal_link(*, case: Case, secret: str, language: str | None) -> str:
    """The address to go on to. It is the same on every device, so none locks another out."""
    study = case.study
    Case.objects.select_for_update(no_key=True).get(pk=case.pk)
    earlier = list(study.interviews.filter(entry__case=case, live=study.live))
    if any(each.status == Interview.Status.WITHDRAWN for each in earlier):
        raise KeptOut("withdrawn")
    interview = next((each for each in earlier if each.mode == Interview.Mode.SELF), None)
    if any(each.status == Interview.Status.COMPLETE and each != interview for each in earlier):
        raise KeptOut("taken-part")
    if interview is None:
        interview = _start(study, language)
        Entry.objects.create(interview=interview, live=interview.live, case=case)
    return _open(interview, secret)


@transaction.atomic
def enter_by_shared_link(*, link: SharedLink, entrant: Entrant) -> WayIn:
    study = link.study
    if not entrant.ticket:
        raise InputError("A shared link needs the device's ticket.")
    if link.provider and (not entrant.provider_id or is_unfilled(entrant.provider_id)):
        raise KeptOut("no-id")
    SharedLink.objects.select_for_update(no_key=True).get(pk=link.pk)
    identity = digest_of(f"{link.pk} {entrant.provider_id if link.provider else entrant.ticket}")
    entries = link.entries.filter(live=study.live, identity=identity)
    if entry := entries.select_related("interview").first():
        return _return(entry, entrant.ticket)
    if not link.is_open:
        raise KeptOut("closed")
    address = derived_secret("address", entrant.address) if link.per_address else ""
    _keep_to_the_rate(link, address)
    interview = _start(study, entrant.language)
    Entry.objects.create(
        interview=interview,
        live=interview.live,
        link=link,
        identity=identity,
        ticket_digest=digest_of(entrant.ticket),
        provider_id=entrant.provider_id if link.provider else "",
        address_digest=address,
    )
    if interview.status == Interview.Status.TURNED_AWAY and (onward := redirect_url(interview)):
        return WayIn(onward)
    return WayIn(_open(interview, entrant.ticket))


def _return(entry: Entry, ticket: str) -> WayIn:
    """A provider's id can be guessed, so alone it opens no interview that holds an answer."""
    interview = entry.interview
    if interview.status == Interview.Status.WITHDRAWN:
        raise KeptOut("withdrawn")
    ended = interview.status != Interview.Status.IN_PROGRESS
    same_device = entry.ticket_digest == digest_of(ticket)
    if ended and (onward := redirect_url(interview)):
        answered = same_device and interview.status != Interview.Status.DECLINED
        return WayIn(onward, _open(interview, ticket) if answered else None)
    if not same_device:
        if ended or interview.last_event_at:
            raise KeptOut("taken-part" if ended else "other-device")
        entry.ticket_digest = digest_of(ticket)
        entry.save(update_fields=["ticket_digest"])
    return WayIn(_open(interview, ticket))


def _keep_to_the_rate(link: SharedLink, address: str) -> None:
    since = timezone.now() - _HOUR
    recent = link.entries.filter(at__gt=since)
    if recent.count() >= link.per_hour or (
        link.per_address and recent.filter(address_digest=address).count() >= link.per_address
    ):
        raise KeptOut("rate-limited")
    link.entries.filter(at__lte=since).exclude(address_digest="").update(address_digest="")


def _start(study: Study, language: str | None) -> Interview:
    if study.intake != Study.Intake.OPEN:
        raise KeptOut("closed")
    mode = Interview.Mode.SELF
    return start_interview(study=study, mode=mode, by=None, language=language, record_if_full=True)


def _open(interview: Interview, secret: str) -> str:
    key = issue_key(interview=interview, key=derived_secret("key", interview.pk, secret))
    return runner_address(interview, key)
