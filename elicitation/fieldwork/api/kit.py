"""An interviewer's device: its kit, and the approaches that led to no interview."""

from uuid import UUID

from django.contrib.auth.models import User
from django.middleware.csrf import get_token
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.fieldwork.actions.cases import record_attempts
from elicitation.fieldwork.actions.reserving import MAX_STOCK, top_up
from elicitation.fieldwork.queries.kit import Kit, kit_for, studies_to_interview_in
from elicitation.fieldwork.queries.recovery import lacking
from elicitation.fieldwork.unsent import SentAttempt
from elicitation.frozen import Frozen
from elicitation.interviews.api import MAX_BATCH
from elicitation.studies.api.authentication import Session, StaffView, StudyView
from elicitation.studies.api.errors import Failure
from elicitation.studies.queries import INTERVIEWS

MAX_REPORTED = 10_000


class Restock(Frozen):
    device: UUID = Field(description="Made once by the device, which keeps it with its kit.")
    stock: int = Field(default=10, ge=0, le=MAX_STOCK, description="To hold for each study.")
    sent_interviews: dict[UUID, int] = Field(
        default={},
        max_length=MAX_REPORTED,
        description="Those of which the device has kept a copy, with the length of each log.",
    )
    sent_attempts: list[UUID] = Field(default=[], max_length=MAX_REPORTED)


class Attempts(Frozen):
    attempts: list[SentAttempt] = Field(max_length=MAX_BATCH)


class AttemptsStored(Frozen):
    new: int


class _Device(Frozen):
    device: UUID | None


class SignedInView(StaffView):
    """A kit belongs to a person, so no token will do."""

    authentication_classes = (Session,)

    def get_authenticate_header(self, request: Request) -> str:
        return "Session"

    def user(self, request: Request) -> User:
        assert isinstance(request.user, User)
        return request.user


class DeviceKit(SignedInView):
    @extend_schema(
        summary="Read the kit",
        parameters=[OpenApiParameter("device", UUID)],
        responses={200: Kit, "4XX": Failure},
    )
    def get(self, request: Request) -> Response:
        asked = _Device.model_validate({"device": request.query_params.get("device")})
        return self._kit(request, asked.device, [])

    @extend_schema(
        summary="Reserve interviews, and read the kit",
        request=Restock,
        responses={200: Kit, "4XX": Failure},
    )
    def post(self, request: Request) -> Response:
        asked, user = Restock.model_validate(request.data), self.user(request)
        for study, version in studies_to_interview_in(user):
            top_up(study=study, version=version, by=user, device=asked.device, stock=asked.stock)
        lost = lacking(user, asked.sent_interviews, asked.sent_attempts)
        return self._kit(request, asked.device, lost)

    def _kit(self, request: Request, device: UUID | None, lost: list[UUID]) -> Response:
        kit = kit_for(self.user(request), device, get_token(request))
        kit = kit.model_copy(update={"lacking": lost})
        return Response(kit.model_dump(mode="json"), headers={"Cache-Control": "no-store"})


class StudyAttempts(StudyView):
    roles = INTERVIEWS

    @extend_schema(
        summary="Record approaches that led to no complete interview",
        request=Attempts,
        responses={200: AttemptsStored, "4XX": Failure},
    )
    def post(self, request: Request, slug: str) -> Response:
        access, attempts = self.access, Attempts.model_validate(request.data).attempts
        new = record_attempts(study=access.study, attempts=attempts, by=access.user)
        return Response({"new": new})
