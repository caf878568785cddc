"""The two links that `serve` and `demo` print."""

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from elicitation.errors import InputError
from elicitation.studies.actions import create_first_administrator
from elicitation.studies.models import Token
from elicitation.studies.queries import valid_token


def _spent(request: HttpRequest) -> HttpResponse:
    return render(request, "studies/spent_link.html", status=404)


@require_http_methods(["GET", "HEAD", "POST"])
def first_administrator(request: HttpRequest) -> HttpResponse:
    secret = request.GET.get("token", "")
    if not valid_token(secret, Token.Purpose.FIRST_ADMINISTRATOR):
        return _spent(request)
    form: UserCreationForm[User] = UserCreationForm(request.POST or None)
    if form.is_valid():
        user = form.save(commit=False)
        try:
            create_first_administrator(secret=secret, user=user)
        except InputError:
            return _spent(request)
        login(request, user, backend="django.contrib.auth.backends.ModelBackend")
        return redirect("home")
    return render(request, "studies/first_administrator.html", {"form": form})


@require_safe
def enter_demo(request: HttpRequest) -> HttpResponse:
    """Opening the link does not spend it: it works until the demo next starts."""
    token = valid_token(request.GET.get("token", ""), Token.Purpose.DEMO) if settings.DEMO else None
    if token is None or token.user is None:
        return _spent(request)
    login(request, token.user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect(token.study or "home")
