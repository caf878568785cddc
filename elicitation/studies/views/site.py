"""Every account on the site, for its administrators."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import make_reset_link
from elicitation.studies.actions.site import deactivate, reactivate, set_site_administrator
from elicitation.studies.actions.two_factor import turn_off_two_factor
from elicitation.studies.links import can_mail, link_address
from elicitation.studies.queries.people import accounts, memberships_of
from elicitation.studies.views.guards import form_methods, signed_in, site_page


@site_page
@require_safe
def all_accounts(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("text", "").strip()
    found = accounts().filter(Q(username__icontains=text) | Q(email__icontains=text))
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    return render(request, "studies/site/accounts.html", {"page": page, "can_mail": can_mail()})


@site_page
@form_methods
def one_account(request: HttpRequest, account: int) -> HttpResponse:
    user, by = get_object_or_404(accounts(), pk=account), signed_in(request)
    context: dict[str, object] = {
        "account": user,
        "memberships": memberships_of(user),
    }
    change = request.POST.get("change")
    try:
        if change == "reset":
            context["address"] = link_address(make_reset_link(user=user, by=by))
        elif change:
            messages.success(request, _change(change, user, by))
            return redirect("site-account", user.pk)
    except InputError as error:
        messages.error(request, str(error))
    return render(request, "studies/site/account.html", context)


def _change(change: str, user: User, by: User) -> str:
    if user == by:
        raise InputError("Change your own account on your account page.")
    match change:
        case "deactivate":
            deactivate(user=user, by=by)
            return f"{user} is signed out, and cannot sign in. Their work stays."
        case "reactivate":
            reactivate(user=user, by=by)
            return f"{user} can sign in again."
        case "promote" | "demote":
            set_site_administrator(user=user, administers=change == "promote", by=by)
            now = "now" if change == "promote" else "no longer"
            return f"{user} is {now} a site administrator."
        case "remove-two-factor":
            turn_off_two_factor(user=user, by=by)
            return f"{user} now signs in with a password alone."
    raise InputError("That is not a change that can be made to an account.")
