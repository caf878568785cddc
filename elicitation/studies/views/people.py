"""A study's members and invitations."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import make_reset_link
from elicitation.studies.actions.members import (
    INVITATION_LIFETIME,
    change_role,
    invite,
    remove_member,
)
from elicitation.studies.actions.tokens import withdraw_token
from elicitation.studies.forms.people import InvitationForm, RoleForm
from elicitation.studies.links import can_mail, link_address, mail_link
from elicitation.studies.models import Member
from elicitation.studies.queries import ADMINISTERS, Access
from elicitation.studies.queries.people import (
    invitations_to,
    is_last_administrator,
    members_of,
    why_not_reset,
)
from elicitation.studies.views.guards import form_methods, signed_in, study_page


@study_page(ADMINISTERS)
@form_methods
def people(request: HttpRequest, access: Access) -> HttpResponse:
    form = InvitationForm(request.POST or None, by_email=can_mail())
    if form.is_valid():
        return _invite(request, access, **form.cleaned_data)
    context = {
        "access": access,
        "form": form,
        "members": members_of(access.study),
        "invitations": invitations_to(access.study),
    }
    return render(request, "studies/people/people.html", context)


def _invite(
    request: HttpRequest, access: Access, name: str, role: str, email: str = ""
) -> HttpResponse:
    study, days = access.study, INVITATION_LIFETIME.days
    secret = invite(study=study, role=role, name=name, email=email, by=access.user)
    context = {"access": access, "name": name, "role": role, "days": days}
    if email:
        subject = f"Join {study.title} on Chanceboard"
        if mail_link(to=email, subject=subject, template="invitation", secret=secret, **context):
            messages.success(request, f"The invitation is on its way to {email}.")
            return redirect("people", study.slug)
        messages.warning(request, "The e-mail could not be sent. Pass this link on yourself.")
    return render(
        request, "studies/people/invitation.html", context | {"address": link_address(secret)}
    )


@study_page(ADMINISTERS)
@require_POST
def withdraw_invitation(request: HttpRequest, access: Access, invitation: int) -> HttpResponse:
    found = get_object_or_404(invitations_to(access.study), pk=invitation)
    withdraw_token(token=found, by=access.user)
    messages.success(request, f"The invitation for {found} no longer works.")
    return redirect("people", access.study.slug)


@study_page(ADMINISTERS)
@form_methods
def person(request: HttpRequest, access: Access, member: int) -> HttpResponse:
    found = get_object_or_404(members_of(access.study), pk=member)
    form = RoleForm(request.POST or None, initial={"role": found.role})
    if form.is_valid():
        try:
            change_role(member=found, role=form.cleaned_data["role"], by=access.user)
        except InputError as error:
            return _refuse(request, found, error)
        return _done(request, found, f"{found.user} is now {form.cleaned_data['role']}.")
    context = {
        "access": access,
        "member": found,
        "form": form,
        "is_last": is_last_administrator(found),
        "why_not_reset": why_not_reset(found.user, signed_in(request)),
    }
    return render(request, "studies/people/person.html", context)


@study_page(ADMINISTERS)
@require_POST
def remove(request: HttpRequest, access: Access, member: int) -> HttpResponse:
    found = get_object_or_404(access.study.members, pk=member)
    try:
        remove_member(member=found, by=access.user)
    except InputError as error:
        return _refuse(request, found, error)
    return _done(request, found, f"{found.user} has left the study. Their work stays.")


@study_page(ADMINISTERS)
@require_POST
def reset_link(request: HttpRequest, access: Access, member: int) -> HttpResponse:
    found = get_object_or_404(access.study.members, pk=member)
    try:
        secret = make_reset_link(user=found.user, by=signed_in(request), study=access.study)
    except InputError as error:
        return _refuse(request, found, error)
    context = {"access": access, "account": found.user, "address": link_address(secret)}
    return render(request, "studies/people/reset_link.html", context)


def _refuse(request: HttpRequest, member: Member, error: InputError) -> HttpResponse:
    messages.error(request, str(error))
    return redirect("people", member.study.slug)


def _done(request: HttpRequest, member: Member, message: str) -> HttpResponse:
    messages.success(request, message)
    may_have_left = member.user == request.user and not member.user.is_superuser
    return redirect("home") if may_have_left else redirect("people", member.study.slug)
