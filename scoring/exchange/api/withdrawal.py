"""A respondent withdraws through their own link."""

from uuid import UUID

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.fieldwork.queries.briefing import InterviewStatus, status_of
from elicitation.interviews.api import InterviewKey
from elicitation.studies.api.errors import Failure
from elicitation.sync.actions.recovering import withdraw_waiting
from elicitation.sync.api.online import RunnerView
from scoring.exchange.actions.withdrawing import withdraw


class Withdrawal(RunnerView):
    authentication_classes = (InterviewKey,)  # type: ignore[assignment]

    @extend_schema(
        summary="Withdraw, erasing every answer",
        request=None,
        responses={200: InterviewStatus, "4XX": Failure},
    )
    def post(self, request: Request, interview_id: UUID) -> Response:
        try:
            interview = self.find(request, interview_id).interview
        except Http404:
            if not withdraw_waiting(interview_id=interview_id, key=str(request.auth)):
                raise
            return Response(InterviewStatus(status="withdrawn").model_dump())
        onward = withdraw(interview=interview, by=None)
        return Response(status_of(interview) | {"redirect_url": onward})
