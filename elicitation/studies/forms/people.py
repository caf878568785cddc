"""Forms for those who administer a study."""

from collections.abc import Collection
from typing import Any

from django import forms

from elicitation.studies.models import Role

_DUTIES = {
    Role.INTERVIEWER: "conducts interviews, and sees only their own",
    Role.FACILITATOR: "leads panels",
    Role.ANALYST: "reads results and exports data",
    Role.ADMINISTRATOR: "does everything, including design and people",
}


class RoleForm(forms.Form):
    role = forms.ChoiceField(
        choices=[(role.value, f"{role.label}: {duty}") for role, duty in _DUTIES.items()],
        initial=Role.INTERVIEWER,
        widget=forms.RadioSelect,
    )


class InvitationForm(RoleForm):
    name = forms.CharField(label="Who is it for?", max_length=100)
    email = forms.EmailField(
        label="E-mail address (optional)",
        required=False,
        max_length=254,
        help_text="The invitation is sent there. Leave it empty to pass the link on yourself.",
    )
    field_order = ["name", "email"]

    def __init__(self, data: Any, *, by_email: bool) -> None:
        super().__init__(data)
        if not by_email:
            del self.fields["email"]


class ApiTokenForm(forms.Form):
    name = forms.CharField(label="What is it for?", max_length=100)
    role = forms.ChoiceField(label="Acts as", initial=Role.ANALYST)
    days = forms.TypedChoiceField(
        label="Expires after",
        coerce=int,
        initial=90,
        choices=[(7, "7 days"), (30, "30 days"), (90, "90 days"), (365, "a year")],
    )

    def __init__(self, data: Any, *, roles: Collection[str]) -> None:
        super().__init__(data)
        _offer(self.fields["role"], [(role, Role(role).label) for role in roles])


class TrailFilter(forms.Form):
    who = forms.ChoiceField(required=False)
    what = forms.ChoiceField(required=False)
    text = forms.CharField(label="Containing", required=False, max_length=200)
    since = forms.DateField(label="From", required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="To", required=False, widget=forms.DateInput({"type": "date"}))

    def __init__(self, data: Any, *, people: Collection[str], actions: Collection[str]) -> None:
        super().__init__(data)
        _offer(self.fields["who"], [("", "Anyone"), *((name, name) for name in people)])
        _offer(self.fields["what"], [("", "Anything"), *((name, name) for name in actions)])


def _offer(field: forms.Field, choices: list[tuple[str, str]]) -> None:
    assert isinstance(field, forms.ChoiceField)
    field.choices = choices
