"""The way in for work that an interviewer's device did with no network."""

from typing import Annotated
from uuid import UUID

from django.db.models import Q
from django.http import Http404
from drf_spectacular.utils import extend_schema
from pydantic import Field, SkipValidation
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.fieldwork.api.kit import SignedInView
from elicitation.fieldwork.models import Reservation
from elicitation.fieldwork.unsent import Upload
from elicitation.interviews.api import MAX_BATCH
from elicitation.interviews.models import Interview
from elicitation.procedures.events import SentEvent
from elicitation.studies.queries import INTERVIEWS, studies_of
from elicitation.sync.actions.recording import Receipt
from elicitation.sync.actions.uploading import upload
from elicitation.sync.api.online import NotStored, Stored, sync_reply


class UploadedBatch(Upload):
    events: Annotated[list[SkipValidation[SentEvent]], Field(max_length=MAX_BATCH)]


class Uploaded(Stored):
    stored_as: UUID | None = Field(
        default=None, description="Its own id, if someone else had used the same reservation."
    )


def upload_reply(asked: UUID, interview: Interview, receipt: Receipt) -> Response:
    reply = sync_reply(interview, receipt)
    if interview.pk != asked:
        reply.data["stored_as"] = str(interview.pk)
    return reply


class OfflineEvents(SignedInView):
    @extend_schema(
        summary="Add events, with what the device settled on its own",
        request=UploadedBatch,
        responses={200: Uploaded, "4XX": NotStored},
    )
    def post(self, request: Request, interview_id: UUID) -> Response:
        user = self.user(request)
        studies = studies_of(user).filter(role__in=INTERVIEWS).values("pk")  # type: ignore[misc]
        scope = Q(interviewer=user, study__in=studies)
        stored = None
        # In this order, since another request may turn the one into the other meanwhile.
        kinds = (Reservation.objects, Interview.objects)
        if any(kind.filter(scope, pk=interview_id).exists() for kind in kinds):
            sent = UploadedBatch.model_validate(request.data)
            stored = upload(interview_id=interview_id, sent=sent, scope=scope, guided_only=True)
        if stored is None:
            raise Http404("There is no such interview, or it is someone else's.")
        return upload_reply(interview_id, *stored)
