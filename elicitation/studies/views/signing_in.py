"""Signing in. Every way in ends at `sign_in`, so that none passes by the second factor."""

import time
from typing import Any

from django.contrib import messages
from django.contrib.auth import login, logout
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import request_resets
from elicitation.studies.actions.two_factor import use_code
from elicitation.studies.forms.accounts import CodeForm, ForgottenForm, SignInForm
from elicitation.studies.links import can_mail, mail_link
from elicitation.studies.queries.access import only_interviews
from elicitation.studies.queries.people import has_two_factor
from elicitation.studies.sessions import renew
from elicitation.studies.views.guards import form_methods

SECONDS_FOR_CODE = 600
_AWAITED = "awaited-code"


def sign_in(request: HttpRequest, user: User, then: str) -> HttpResponse:
    """Call once a password or a link has shown who this is."""
    if not has_two_factor(user):
        return _admit(request, user, then)
    if request.user.is_authenticated:
        logout(request)
    request.session.cycle_key()
    request.session[_AWAITED] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": time.time() + SECONDS_FOR_CODE,
        "then": then,
    }
    return redirect("sign-in-code")


def _admit(request: HttpRequest, user: User, then: str) -> HttpResponse:
    request.session.pop(_AWAITED, None)
    request.session.clear_expired()
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    renew(request)
    return redirect(then)


class Password(LoginView):
    template_name = "studies/accounts/sign_in.html"
    form_class = SignInForm
    http_method_names = ["get", "head", "post"]  # noqa: RUF012

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user = form.get_user()
        assert isinstance(user, User)
        home = "tablet" if only_interviews(user) else "home"
        return sign_in(self.request, user, self.get_redirect_url() or home)


@form_methods
@never_cache
def code(request: HttpRequest) -> HttpResponse:
    awaited: dict[str, Any] = request.session.get(_AWAITED, {})
    user = User.objects.filter(pk=awaited.get("user", 0), is_active=True).first()
    if not user or awaited["password"] != user.get_session_auth_hash():
        return redirect("sign-in")
    if awaited["until"] < time.time():
        messages.info(request, "That took too long. Sign in again.")
        return redirect("sign-in")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        try:
            use_code(user=user, code=form.cleaned_data["code"])
        except InputError as error:
            form.add_error("code", str(error))
        else:
            return _admit(request, user, awaited["then"])
    return render(request, "studies/accounts/code.html", {"form": form})


@form_methods
@never_cache
def forgotten(request: HttpRequest) -> HttpResponse:
    """The reply is the same whether or not the address has an account."""
    form = ForgottenForm(request.POST or None) if can_mail() else None
    if form and form.is_valid():
        for user, secret in request_resets(email=form.cleaned_data["email"]):
            subject = "Choose a new Chanceboard password"
            mail_link(to=user.email, subject=subject, template="reset", secret=secret, user=user)
        messages.success(
            request, "If an account has that address, a link is on its way. It works for an hour."
        )
        return redirect("sign-in")
    return render(request, "studies/accounts/forgotten.html", {"form": form})
