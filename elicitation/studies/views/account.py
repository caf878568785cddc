"""One's own account."""

from base64 import b32encode
from textwrap import wrap

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import change_email, change_password
from elicitation.studies.actions.two_factor import (
    renew_recovery_codes,
    turn_off_two_factor,
    turn_on_two_factor,
)
from elicitation.studies.forms.accounts import ConfirmForm, EmailForm, PasswordForm, TwoFactorForm
from elicitation.studies.queries.people import has_two_factor, recovery_codes_left
from elicitation.studies.views.guards import form_methods, signed_in

_NEW_KEY = "two-factor-key"


@login_required
@require_safe
def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    context = {"two_factor": has_two_factor(user), "codes_left": recovery_codes_left(user)}
    return render(request, "studies/accounts/account.html", context)


@login_required
@form_methods
def password(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = PasswordForm(request, user, request.POST or None)
    if form.is_valid():
        change_password(user=user, password=form.cleaned_data["new_password1"])
        update_session_auth_hash(request, user)
        return _done(request, "Your password is changed, and your other devices are signed out.")
    return _ask(request, "Change your password", form)


@login_required
@form_methods
def email(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = EmailForm(request, request.POST or None, initial={"email": user.email})
    if form.is_valid():
        change_email(user=user, email=form.cleaned_data["email"])
        return _done(request, "Your e-mail address is changed.")
    return _ask(request, "Change your e-mail address", form)


@login_required
@form_methods
def two_factor(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not has_two_factor(user):
        return _set_up(request)
    form = ConfirmForm(request, request.POST or None)
    if not form.is_valid():
        return render(request, "studies/accounts/two_factor.html", {"form": form})
    if "turn-off" in request.POST:
        turn_off_two_factor(user=user, by=user)
        return _done(request, "Two-factor sign-in is off.")
    return _show_codes(request, renew_recovery_codes(user=user))


def _set_up(request: HttpRequest) -> HttpResponse:
    user, session = signed_in(request), request.session
    key = session.setdefault(_NEW_KEY, default_key())
    form = TwoFactorForm(request, request.POST or None)
    if form.is_valid():
        try:
            codes = turn_on_two_factor(
                user=user, key=key, code=form.cleaned_data["code"], session=session.session_key
            )
        except InputError as error:
            form.add_error("code", str(error))
        else:
            del session[_NEW_KEY]
            return _show_codes(request, codes)
    device = TOTPDevice(user=user, key=key)
    typed = " ".join(wrap(b32encode(device.bin_key).decode(), 4))
    context = {"form": form, "address": device.config_url, "key": typed}
    return render(request, "studies/accounts/set_up_two_factor.html", context)


def _show_codes(request: HttpRequest, codes: list[str]) -> HttpResponse:
    return render(request, "studies/accounts/recovery_codes.html", {"codes": codes})


def _ask(request: HttpRequest, title: str, form: ConfirmForm) -> HttpResponse:
    return render(request, "studies/accounts/change.html", {"title": title, "form": form})


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("account")
