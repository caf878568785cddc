"""The sync API: start an interview, fetch it, and add to its log."""

from typing import Annotated, Any, Literal
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404
from django.middleware.csrf import get_token
from django.urls import reverse
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import extend_schema
from pydantic import Field, SkipValidation
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.frozen import Frozen
from elicitation.interviews.actions.recording import MAX_BATCH, WITHDRAWN, Receipt, record_events
from elicitation.interviews.actions.starting import StudyFull, issue_key, start_interview
from elicitation.interviews.links import runner_address
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.briefing import (
    Briefing,
    InterviewStatus,
    briefing_for,
    status_of,
)
from elicitation.interviews.queries.finding import guided_by, opened_by
from elicitation.interviews.seat_hooks import FormerDevice, seat_hooks
from elicitation.protocols.events import SentEvent
from elicitation.studies.api.authentication import Bearer, Session, StaffView, StudyView
from elicitation.studies.api.errors import Failure, Problem, failure
from elicitation.studies.queries import INTERVIEWS

_STATUSES = {
    "malformed": 400,
    "illegal": 422,
    "out-of-order": 409,
    "conflict": 409,
    "not-admitted": 409,
    "withdrawn": 410,
}


class Start(Frozen):
    id: UUID | None = Field(default=None, description="Give one, and a retry starts no second.")
    mode: Literal["guided", "self"] = "self"
    language: str | None = Field(default=None, description="The protocol's own, if left out.")
    simulated: bool = Field(default=False, description="In test mode only.")
    seed: int | None = Field(default=None, ge=0, lt=2**53, description="In test mode only.")


class Started(Frozen):
    id: UUID
    code: str
    url: str = Field(description="Opens the interview in a browser.")
    key: str | None = Field(description="The bearer key, unless a signed-in user will guide it.")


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


class StudyInterviews(StudyView):
    roles = INTERVIEWS

    @extend_schema(
        summary="Start an interview", request=Start, responses={201: Started, "4XX": Failure}
    )
    def post(self, request: Request, slug: str) -> Response:
        access, start = self.access, Start.model_validate(request.data)
        try:
            with transaction.atomic():
                interview = start_interview(
                    study=access.study,
                    by=access.user,
                    interview_id=start.id,
                    mode=start.mode,
                    language=start.language,
                    simulated=start.simulated,
                    seed=start.seed,
                )
                by_session = request.auth is None and start.mode == "guided"
                key = None if by_session else issue_key(interview=interview)
        except StudyFull as error:
            return failure(409, Problem(code="quota-full", message=str(error)))
        url = request.build_absolute_uri(runner_address(interview, key))
        started = Started(id=interview.pk, code=interview.code, url=url, key=key)
        return Response(started.model_dump(mode="json"), 201)


class InterviewKey(Bearer):
    """A respondent's key means something only together with the interview in the address."""

    def credential(self, secret: str) -> object:
        return secret


class _KeyScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = InterviewKey
    name = "interview-key"

    def get_security_definition(self, auto_schema: object) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer"}


class SeatMoved(PermissionDenied):
    def __init__(self, former: FormerDevice) -> None:
        super().__init__("This seat has moved to another device.", "moved")
        self.former = former


class RunnerView(StaffView):
    authentication_classes = (InterviewKey, Session)

    def interview(self, request: Request, interview_id: UUID) -> Interview:
        if isinstance(request.user, User):
            found = guided_by(request.user, interview_id)
        else:
            found = opened_by(str(request.auth), interview_id)
            if not found and (
                former := seat_hooks().former_device(str(request.auth), interview_id)
            ):
                raise SeatMoved(former)
        if found is None:
            raise Http404("There is no such interview, it is someone else's, or its link expired.")
        return found


class InterviewBriefing(RunnerView):
    @extend_schema(summary="Fetch an interview to run", responses={200: Briefing, "4XX": Failure})
    def get(self, request: Request, interview_id: UUID) -> Response:
        interview = self.interview(request, interview_id)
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
        try:
            interview, former = self.interview(request, interview_id), None
        except SeatMoved as moved:
            # A device that a seat has left may do this one thing.
            interview, former = moved.former.interview, moved.former
        batch = Batch.model_validate(request.data).events
        return sync_reply(interview, record_events(interview=interview, batch=batch, former=former))
