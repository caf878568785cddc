from django import forms

from elicitation.protocols.files import bundled_protocols, load_protocol
from elicitation.studies.actions import MAX_TARGET


def _protocol_choices() -> list[tuple[str, str]]:
    return [(name, load_protocol(name).title) for name in bundled_protocols()]


class NewStudyForm(forms.Form):
    title = forms.CharField(max_length=200)
    slug = forms.SlugField(
        label="Short name",
        max_length=50,
        help_text="Used in addresses and commands. Letters, digits and hyphens.",
    )
    protocol = forms.ChoiceField(choices=_protocol_choices, widget=forms.RadioSelect)
    target = forms.IntegerField(
        required=False,
        min_value=1,
        max_value=MAX_TARGET,
        help_text="The most respondents to admit. Leave empty for no limit.",
    )
