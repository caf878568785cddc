"""Links that carry a secret. Opening one never spends it."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import create_first_administrator, reset_password
from elicitation.studies.actions.members import accept_invitation
from elicitation.studies.actions.tokens import SpentLink
from elicitation.studies.forms.accounts import NewAccountForm, NewPasswordForm
from elicitation.studies.models import Token
from elicitation.studies.queries import valid_token
from elicitation.studies.queries.people import still_allowed
from elicitation.studies.views.guards import form_methods
from elicitation.studies.views.signing_in import sign_in

_PAGES = {
    Token.Purpose.INVITATION: "accept-invitation",
    Token.Purpose.PASSWORD_RESET: "new-password",
}


def _spent(request: HttpRequest, *, printed: bool = False) -> HttpResponse:
    return render(request, "studies/accounts/spent_link.html", {"printed": printed}, status=404)


def _opened(request: HttpRequest, purpose: Token.Purpose) -> Token | None:
    return Token.objects.valid().filter(pk=request.session.get(purpose, 0), purpose=purpose).first()


@form_methods
@never_cache
def open_link(request: HttpRequest) -> HttpResponse:
    """The page posts its own fragment. The session then remembers which link was opened."""
    if request.method != "POST":
        return render(request, "studies/accounts/open_link.html")
    secret = request.POST.get("link", "").rpartition("#")[2].strip()
    for purpose, page in _PAGES.items():
        if token := valid_token(secret, purpose):
            request.session[purpose] = token.pk
            return redirect(page)
    return _spent(request)


@form_methods
@never_cache
def join(request: HttpRequest) -> HttpResponse:
    invitation = _opened(request, Token.Purpose.INVITATION)
    if invitation is None or invitation.study is None:
        return _spent(request)
    if "someone-else" in request.POST:
        logout(request)
        request.session[Token.Purpose.INVITATION] = invitation.pk
        return redirect("accept-invitation")
    user = request.user if isinstance(request.user, User) else None
    form = NewAccountForm(request.POST or None, initial={"email": invitation.email})
    if request.method == "POST" and (user or form.is_valid()):
        joining = user or form.save(commit=False)
        try:
            accept_invitation(invitation=invitation, user=joining)
        except InputError as error:
            messages.error(request, str(error))
            return redirect("accept-invitation")
        messages.success(request, f"You have joined as {invitation.role}.")
        study = invitation.study.get_absolute_url()
        return redirect(study) if user else sign_in(request, joining, study)
    context = {
        "invitation": invitation,
        "form": form,
        "is_member": user and invitation.study.members.filter(user=user).exists(),
    }
    return render(request, "studies/accounts/join.html", context)


@form_methods
@never_cache
def new_password(request: HttpRequest) -> HttpResponse:
    link = _opened(request, Token.Purpose.PASSWORD_RESET)
    if link is None or not still_allowed(link):
        return _spent(request)
    form = NewPasswordForm(link.user, request.POST or None)
    if form.is_valid():
        try:
            user = reset_password(link=link, password=form.cleaned_data["new_password1"])
        except SpentLink:
            return _spent(request)
        response = sign_in(request, user, reverse("home"))
        messages.success(request, "Your password is changed.")
        return response
    return render(request, "studies/accounts/new_password.html", {"form": form, "link": link})


@form_methods
@never_cache
def first_administrator(request: HttpRequest) -> HttpResponse:
    secret = request.GET.get("token", "")
    if not valid_token(secret, Token.Purpose.FIRST_ADMINISTRATOR):
        return _spent(request, printed=True)
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        user = form.save(commit=False)
        try:
            create_first_administrator(secret=secret, user=user)
        except InputError:
            return _spent(request, printed=True)
        return sign_in(request, user, reverse("home"))
    return render(request, "studies/accounts/first_administrator.html", {"form": form})


@require_safe
def enter_demo(request: HttpRequest) -> HttpResponse:
    """It works until the demo next starts."""
    token = valid_token(request.GET.get("token", ""), Token.Purpose.DEMO) if settings.DEMO else None
    if token is None or token.user is None:
        return _spent(request, printed=True)
    then = token.study.get_absolute_url() if token.study else reverse("home")
    return sign_in(request, token.user, then)
