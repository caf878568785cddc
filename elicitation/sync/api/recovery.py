"""The way in for work that a restored server no longer knows."""

from typing import Annotated
from uuid import UUID

from django.contrib.auth.models import User
from django.http import Http404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from pydantic import Field, SkipValidation
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.errors import InputError
from elicitation.fieldwork.models import UnplacedInterview
from elicitation.fieldwork.signatures import InterviewCopy, read_interview
from elicitation.fieldwork.unsent import SignedUpload
from elicitation.interviews.api import MAX_BATCH
from elicitation.interviews.models import Interview
from elicitation.procedures.events import SentEvent
from elicitation.studies.api.errors import Problem, failure
from elicitation.studies.keys import digest_of
from elicitation.studies.queries import INTERVIEWS, studies_of
from elicitation.sync.actions.recording import WITHDRAWN, Receipt
from elicitation.sync.actions.recovering import recover
from elicitation.sync.actions.recreating import interviewer_of, study_of
from elicitation.sync.api.offline import Uploaded, upload_reply
from elicitation.sync.api.online import NotStored, RunnerView, sync_reply

_NOT_YOURS = "There is no such interview, or it is someone else's."


class SignedBatch(SignedUpload):
    events: Annotated[list[SkipValidation[SentEvent]], Field(max_length=MAX_BATCH)]


class Recovery(RunnerView):
    @extend_schema(
        summary="Add events, recreating their interview from its signed copy",
        request=SignedBatch,
        responses={200: Uploaded, "4XX": NotStored},
    )
    def post(self, request: Request, interview_id: UUID) -> Response:
        signed = request.data.get("signed_copy") if isinstance(request.data, dict) else None
        try:
            copy = read_interview(str(signed), interview_id)
        except InputError:
            raise Http404(_NOT_YOURS) from None
        user = request.user if isinstance(request.user, User) else None
        if not (_guides(user, copy) if user else _holds_key(str(request.auth), copy)):
            raise Http404(_NOT_YOURS)
        sent = SignedBatch.model_validate(request.data)
        if user is None:
            # Only an interviewer's own tablet settles anything without the server.
            signed_only = sent.model_dump(include={"signed_copy", "signed_protocol"})
            sent = SignedBatch(**signed_only, events=sent.events)
        outcome = recover(copy=copy, sent=sent)
        if not isinstance(outcome, UnplacedInterview):
            return upload_reply(interview_id, *outcome)
        if outcome.erased:
            erased = Interview(id=copy.id, status=Interview.Status.WITHDRAWN)
            return sync_reply(erased, Receipt(0, erased.status, WITHDRAWN))
        message = "The server has kept these events. They wait for an administrator."
        return failure(409, Problem(code="unplaced", message=message))


def _guides(user: User, copy: InterviewCopy) -> bool:
    guided = copy.mode == Interview.Mode.GUIDED
    return guided and interviewer_of(copy) == user and _may_interview(user, copy)


def _holds_key(key: str, copy: InterviewCopy) -> bool:
    """A signature does not bring back a key that has expired, or been replaced or taken away."""
    expires = copy.key_expires_at
    if digest_of(key) != copy.key_digest or expires is None or expires <= timezone.now():
        return False
    since = Interview.objects.filter(pk=copy.id, key_expires_at__gte=expires)
    if since.exclude(key_digest=copy.key_digest).exists():
        return False
    if copy.mode != Interview.Mode.GUIDED or copy.interviewer is None:
        return True
    guide = interviewer_of(copy)
    return guide is not None and guide.is_active and _may_interview(guide, copy)


def _may_interview(user: User, copy: InterviewCopy) -> bool:
    """A lost study has no members, and its work only waits, so the signature is enough for it."""
    allowed = studies_of(user).filter(slug=copy.study.name, role__in=INTERVIEWS)  # type: ignore[misc]
    stored = Interview.objects.filter(pk=copy.id)
    return allowed.exists() or not (study_of(copy) or stored.exists())
