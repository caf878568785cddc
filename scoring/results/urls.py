from django.urls import path

from elicitation.interviews import views

urlpatterns = [path("studies/<slug:slug>/", views.interviews, name="study")]
