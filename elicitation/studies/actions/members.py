"""Who belongs to a study, and as what."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import save_new_account
from elicitation.studies.actions.auditing import audit
from elicitation.studies.actions.tokens import drop_lapsed_tokens, issue_token, spend
from elicitation.studies.models import Member, Role, Study, Token
from elicitation.studies.queries.people import is_last_administrator

INVITATION_LIFETIME = timedelta(days=7)


@transaction.atomic
def invite(*, study: Study, role: str, name: str, by: User | None, email: str = "") -> str:
    """Return the secret of a link that lets one person in."""
    audit(study=study, by=by, action="Invited someone", detail=f"{name}, {role}")
    return issue_token(
        purpose=Token.Purpose.INVITATION,
        lifetime=INVITATION_LIFETIME,
        study=study,
        role=role,
        user=by,
        name=name,
        email=email,
    )


@transaction.atomic
def accept_invitation(*, invitation: Token, user: User) -> None:
    """`user` may be an account that is not saved yet."""
    spend(pk=invitation.pk, purpose=Token.Purpose.INVITATION)
    if user.pk is None:
        save_new_account(user)
    study, role = invitation.study, invitation.role
    _, joined = Member.objects.get_or_create(study=study, user=user, defaults={"role": role})
    if not joined:
        raise InputError("You are already a member of this study, so the link is still unused.")
    audit(study=study, by=user, action="Joined the study", detail=f"{invitation}, {role}")


@transaction.atomic
def change_role(*, member: Member, role: str, by: User | None) -> None:
    current = _locked(member)
    if current.role == role:
        return
    _keep_an_administrator(current)
    detail = f"{current.user}, from {current.role} to {role}"
    current.role = Role(role)
    current.save(update_fields=["role"])
    drop_lapsed_tokens(user=current.user)
    audit(study=member.study, by=by, action="Changed a role", detail=detail)


@transaction.atomic
def remove_member(*, member: Member, by: User | None) -> None:
    """Their interviews and audit entries belong to their account, which stays."""
    current = _locked(member)
    _keep_an_administrator(current)
    audit(study=member.study, by=by, action="Removed someone", detail=str(current))
    current.delete()
    drop_lapsed_tokens(user=current.user)


def _locked(member: Member) -> Member:
    """Two administrators who remove each other at the same moment must take turns."""
    study = Study.objects.select_for_update(no_key=True).get(pk=member.study_id)
    if current := study.members.filter(pk=member.pk).first():
        return current
    raise InputError(f"{member.user} is no longer a member of this study.")


def _keep_an_administrator(member: Member) -> None:
    if is_last_administrator(member):
        raise InputError(
            f"{member.user} is this study's only administrator. Make someone else one first."
        )
