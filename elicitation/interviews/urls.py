from django.urls import path

from elicitation.interviews import views

urlpatterns = [
    path("interview/", views.runner, name="runner"),
    path("studies/<slug:slug>/interviews/<uuid:interview_id>/", views.interview, name="interview"),
]
