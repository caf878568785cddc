"""Typing a case, and saying what became of one."""

from typing import Any, get_args

from django import forms

from elicitation.fieldwork.models import Disposition
from elicitation.fieldwork.queries.cases import interviewers_of
from elicitation.fieldwork.sample_list import CONTACT_FIELDS, MAX_DETAIL, MAX_REFERENCE
from elicitation.fieldwork.unsent import Recordable
from elicitation.studies.models import Study


def _detail(label: str, rows: int = 0) -> forms.CharField:
    attributes = {"class": "wide", "autocomplete": "off"}
    widget = forms.Textarea(attributes | {"rows": rows}) if rows else forms.TextInput(attributes)
    return forms.CharField(label=label, required=False, max_length=MAX_DETAIL, widget=widget)


class CaseForm(forms.Form):
    name = _detail("Name")
    phone = _detail("Phone")
    email = _detail("E-mail")
    address = _detail("Address", rows=2)
    note = _detail("Note for the interviewer", rows=2)

    def __init__(self, study: Study, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["interviewer"] = forms.ModelChoiceField(
            interviewers_of(study), label="Interviewer", required=False, empty_label="Nobody"
        )

    @property
    def contact(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in CONTACT_FIELDS}


class NewCaseForm(CaseForm):
    field_order = ("reference",)
    reference = forms.CharField(
        required=False, max_length=MAX_REFERENCE, help_text="Leave it empty to have one made."
    )


class AttemptForm(forms.Form):
    disposition = forms.ChoiceField(
        choices=[(name, Disposition(name).label) for name in get_args(Recordable)]
    )
