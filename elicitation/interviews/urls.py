from django.urls import path

from elicitation.interviews import api, views

_ONE = "studies/<slug:slug>/interviews/<uuid:interview_id>/"

urlpatterns = [
    path("interview/", views.runner, name="runner"),
    path("studies/<slug:slug>/interviews/", views.interviews, name="interviews"),
    path("studies/<slug:slug>/interviews/start/", views.start, name="start-interview"),
    path(_ONE, views.interview, name="interview"),
    path(f"{_ONE}link/", views.new_link, name="interview-link"),
    path(
        "api/v1/interviews/<uuid:interview_id>",
        api.InterviewBriefing.as_view(),
        name="api-briefing",
    ),
    path(
        "api/v1/interviews/<uuid:interview_id>/events",
        api.InterviewEvents.as_view(),
        name="api-events",
    ),
]
