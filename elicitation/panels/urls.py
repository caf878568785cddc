from django.urls import path

from elicitation.panels.api import devices, facilitators
from elicitation.panels.views import console, paper, shells

_ALL = "studies/<slug:slug>/panels/"
_ONE = f"{_ALL}<int:panel>/"

urlpatterns = [
    path("panel/", shells.join, name="panel-join"),
    path("display/", shells.display, name="panel-display"),
    path(_ALL, console.panels, name="panels"),
    path(f"{_ALL}new/", console.new_panel, name="new-panel"),
    path(_ONE, console.console, name="panel"),
    path(f"{_ONE}command/", console.command, name="panel-command"),
    path(f"{_ONE}print/", paper.printout, name="panel-print"),
    path(f"{_ONE}seats/<int:seat>/print/", paper.printout, name="panel-booklet"),
    path("api/v1/seats", devices.Join.as_view(), name="api-join"),
    path("api/v1/seats/<uuid:interview_id>/room", devices.SeatRoom.as_view(), name="api-room"),
    path("api/v1/displays/<uuid:panel_id>", devices.PanelDisplay.as_view(), name="api-display"),
    path(
        "api/v1/displays/<uuid:panel_id>/scenery",
        devices.PanelScenery.as_view(),
        name="api-scenery",
    ),
    path(
        "api/v1/studies/<slug:slug>/panels", facilitators.StudyPanels.as_view(), name="api-panels"
    ),
    path(
        "api/v1/studies/<slug:slug>/panels/<int:panel>",
        facilitators.OnePanel.as_view(),
        name="api-panel",
    ),
]
