from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from elicitation.studies.views import accounts, studies

urlpatterns = [
    path("", studies.home, name="home"),
    path("new-study/", studies.new_study, name="new-study"),
    path("sign-in/", LoginView.as_view(template_name="studies/sign_in.html"), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("welcome/", accounts.first_administrator, name="first-administrator"),
    path("demo/", accounts.enter_demo, name="enter-demo"),
]
