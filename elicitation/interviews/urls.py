from django.urls import path

from elicitation.interviews import views

urlpatterns = [
    path("interview/", views.runner, name="runner"),
    path("interview/styles.css", views.runner_styles, name="runner-styles"),
    path("studies/<slug:slug>/interviews/<uuid:interview_id>/", views.interview, name="interview"),
]
