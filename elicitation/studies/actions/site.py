"""What site administrators do to other people's accounts. `by` is None for the command line."""

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import end_sessions, make_reset_link
from elicitation.studies.actions.auditing import audit
from elicitation.studies.actions.tokens import drop_lapsed_tokens
from elicitation.studies.actions.two_factor import turn_off_two_factor
from elicitation.studies.models import Member, Role, Study
from elicitation.studies.queries.people import is_last_administrator


@transaction.atomic
def deactivate(*, user: User, by: User) -> None:
    """This cannot wait for a successor, so `by` takes on any study that only `user` administers."""
    _check(user, by)
    for study in Study.objects.select_for_update(no_key=True, of=["self"]).filter(
        members__user=user
    ):
        if is_last_administrator(study.members.get(user=user)):
            Member.objects.update_or_create(
                study=study, user=by, defaults={"role": Role.ADMINISTRATOR}
            )
            audit(study=study, by=by, action="Took over as administrator", detail=f"from {user}")
    if User.objects.filter(pk=user.pk, is_active=True).update(is_active=False):
        end_sessions(user=user)
        drop_lapsed_tokens(user=user)
        audit(study=None, by=by, action="Deactivated an account", detail=str(user))


@transaction.atomic
def reactivate(*, user: User, by: User | None) -> None:
    if User.objects.filter(pk=user.pk, is_active=False).update(is_active=True):
        audit(study=None, by=by, action="Reactivated an account", detail=str(user))


@transaction.atomic
def set_site_administrator(*, user: User, administers: bool, by: User | None) -> None:
    _check(user, by)
    changing = User.objects.filter(pk=user.pk, is_superuser=not administers)
    if changing.update(is_superuser=administers):
        drop_lapsed_tokens(user=user)
        action = "Made a site administrator" if administers else "Removed a site administrator"
        audit(study=None, by=by, action=action, detail=str(user))


@transaction.atomic
def recover(*, user: User, remove_two_factor: bool) -> str:
    """Let someone back in from the command line. Returns a reset link's secret."""
    reactivate(user=user, by=None)
    if remove_two_factor:
        turn_off_two_factor(user=user, by=None)
    return make_reset_link(user=user, by=None)


def _check(user: User, by: User | None) -> None:
    """Whoever acts stays a site administrator, so the site always keeps one."""
    if user == by:
        raise InputError("You cannot do this to your own account. Ask another site administrator.")
    serving = User.objects.filter(is_superuser=True, is_active=True).order_by("pk")
    if by and by not in serving.select_for_update(no_key=True):
        raise InputError("You are no longer a site administrator.")
