"""Facilitating by program, as the simulator does."""

from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.frozen import Frozen
from elicitation.panels.actions.commands import Command, carry_out
from elicitation.panels.actions.pacing import open_panel
from elicitation.panels.agenda import Phase
from elicitation.panels.models import Panel
from elicitation.panels.queries.agendas import stop_of
from elicitation.panels.queries.attendance import attendance_of, counted
from elicitation.studies.api.authentication import StudyView
from elicitation.studies.api.errors import Failure
from elicitation.studies.queries import FACILITATES


class Opening(Frozen):
    id: UUID | None = Field(default=None, description="Give one, and a retry opens no second.")
    language: str | None = None


class PanelState(Frozen):
    number: int
    code: str = Field(description="Empty once it has expired.")
    stop: int
    phase: Phase
    done: int
    expected: int


def _state(panel: Panel, status: int = 200) -> Response:
    done, expected = counted(attendance_of(panel))
    state = PanelState(
        number=panel.number,
        code=panel.live_code,
        stop=panel.stop,
        phase=stop_of(panel).phase,
        done=done,
        expected=expected,
    )
    return Response(state.model_dump(), status)


class StudyPanels(StudyView):
    roles = FACILITATES

    @extend_schema(
        summary="Open a panel", request=Opening, responses={201: PanelState, "4XX": Failure}
    )
    def post(self, request: Request, slug: str) -> Response:
        asked, access = Opening.model_validate(request.data), self.access
        panel = open_panel(
            study=access.study, by=access.user, language=asked.language, panel_id=asked.id
        )
        return _state(panel, 201)


class OnePanel(StudyView):
    roles = FACILITATES

    @extend_schema(summary="See where a panel is", responses={200: PanelState, "4XX": Failure})
    def get(self, request: Request, slug: str, panel: int) -> Response:
        return _state(get_object_or_404(self.access.study.panels, number=panel))

    @extend_schema(
        operation_id="studies_panels_command",
        summary="Facilitate a panel",
        request=Command,
        responses={200: PanelState, "4XX": Failure},
    )
    def post(self, request: Request, slug: str, panel: int) -> Response:
        found = get_object_or_404(self.access.study.panels, number=panel)
        carry_out(panel=found, command=Command.model_validate(request.data), by=self.access.user)
        return _state(found)
