from django.urls import path

from elicitation.sync.api import offline, online, recovery
from elicitation.sync.views import paper, rescue

_INTERVIEW = "api/v1/interviews/<uuid:interview_id>"
_RESCUE = "studies/<slug:slug>/fieldwork/rescue/"
_SEATS = "studies/<slug:slug>/panels/<int:panel>/seats/"

urlpatterns = [
    path(f"{_INTERVIEW}/events", online.InterviewEvents.as_view(), name="api-events"),
    path(_INTERVIEW, online.InterviewBriefing.as_view(), name="api-briefing"),
    path(f"{_INTERVIEW}/offline", offline.OfflineEvents.as_view(), name="api-offline"),
    path(f"{_INTERVIEW}/recovery", recovery.Recovery.as_view(), name="api-recovery"),
    path(_RESCUE, rescue.rescue_page, name="rescue"),
    path(f"{_RESCUE}<int:waiting_id>/", rescue.settle, name="settle-waiting"),
    path(f"{_SEATS}new/", paper.new_seat, name="panel-paper-seat"),
    path(f"{_SEATS}<int:seat>/", paper.sheet, name="panel-sheet"),
]
