"""Fetching an interview, and adding to its log as it goes on."""

from typing import Annotated
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404
from django.middleware.csrf import get_token
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from pydantic import Field, SkipValidation
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.fieldwork.queries.briefing import (
    Briefing,
    InterviewStatus,
    briefing_for,
    status_of,
)
from elicitation.frozen import Frozen
from elicitation.interviews.api import MAX_BATCH, InterviewKey
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.finding import guided_by
from elicitation.panels.queries.former_devices import FormerDevice, former_device
from elicitation.procedures.events import SentEvent
from elicitation.studies.api.authentication import Session, StaffView
from elicitation.studies.api.errors import Failure, Problem
from elicitation.sync.actions.recording import WITHDRAWN, Receipt, record_events
from elicitation.sync.queries import FoundInterview, opened_by

_STATUSES = {
    "malformed": 400,
    "illegal": 422,
    "out-of-order": 409,
    "conflict": 409,
    "not-admitted": 409,
    "withdrawn": 410,
}


class Batch(Frozen):
    # Each is checked on its own, so that a bad event does not cost those before it.
    events: Annotated[list[SkipValidation[SentEvent]], Field(max_length=MAX_BATCH)]


class Stored(InterviewStatus):
    stored: int = Field(description="The length of the log. These events are committed.")


class NotStored(Failure):
    status: str | None = None
    admission: str | None = None
    redirect_url: str | None = None


def sync_reply(interview: Interview, receipt: Receipt) -> Response:
    body = {"stored": receipt.stored, **status_of(interview)}
    if refusal := receipt.refusal:
        problem = Problem(**refusal._asdict()).model_dump(exclude_none=True)
        return Response({"error": problem, **body}, _STATUSES[refusal.code])
    return Response(body)


class SeatMoved(PermissionDenied):
    def __init__(self, former: FormerDevice) -> None:
        super().__init__("This seat has moved to another device.", "moved")
        self.former = former


class RunnerView(StaffView):
    authentication_classes = (InterviewKey, Session)

    def find(self, request: Request, interview_id: UUID, *, lock: bool = False) -> FoundInterview:
        """With `lock`, checking a key also locks the interview, which saves a round trip."""
        if isinstance(request.user, User):
            if guided := guided_by(request.user, interview_id):
                return FoundInterview(guided)
        elif found := opened_by(str(request.auth), interview_id, lock=lock):
            return found
        elif former := former_device(str(request.auth), interview_id):
            raise SeatMoved(former)
        raise Http404("There is no such interview, it is someone else's, or its link expired.")


class InterviewBriefing(RunnerView):
    @extend_schema(summary="Fetch an interview to run", responses={200: Briefing, "4XX": Failure})
    def get(self, request: Request, interview_id: UUID) -> Response:
        interview = self.find(request, interview_id).interview
        if interview.status == Interview.Status.WITHDRAWN:
            return sync_reply(interview, Receipt(0, interview.status, WITHDRAWN))
        briefing = briefing_for(interview).model_dump(mode="json")
        if request.user.is_authenticated:
            briefing |= {
                "csrf_token": get_token(request),
                "owner": str(request.user.pk),
                "exit_url": reverse("interviews", args=[interview.study.slug]),
            }
        return Response(briefing, headers={"Cache-Control": "no-store"})


class InterviewEvents(RunnerView):
    @extend_schema(
        summary="Add events to the log", request=Batch, responses={200: Stored, "4XX": NotStored}
    )
    def post(self, request: Request, interview_id: UUID) -> Response:
        with transaction.atomic():
            try:
                found, former = self.find(request, interview_id, lock=True), None
            except SeatMoved as moved:
                # A device that a seat has left may do this one thing.
                found, former = FoundInterview(moved.former.interview), moved.former
            receipt = record_events(
                interview=found.interview,
                batch=Batch.model_validate(request.data).events,
                former=former,
                locked_at=found.locked_at,
            )
        return sync_reply(found.interview, receipt)
