"""Personal links in bulk, the open link, and a commercial panel's."""

import re
from urllib.parse import urlsplit

from django import forms
from django.core.validators import URLValidator

from elicitation.fieldwork.forms.fields import NumberField
from elicitation.fieldwork.models import SharedLink
from elicitation.fieldwork.placeholders import ID_PLACEHOLDER, placeholder_in
from elicitation.tables.numbers import Number

MAX_AT_ONCE = 10_000
MAX_ON_A_SHEET = 500
RETURN_ADDRESSES = ("complete_url", "screened_out_url", "quota_full_url", "declined_url")


class PersonalLinksForm(forms.Form):
    whom = forms.ChoiceField(
        label="For",
        choices=(("listed", "Cases that have no link yet"), ("new", "People who are on no list")),
        initial="new",
        widget=forms.RadioSelect,
    )
    count = NumberField(Number(1, MAX_AT_ONCE, whole=True), label="How many", initial=12)
    output = forms.ChoiceField(
        label="As",
        choices=(
            ("sheet", f"A sheet of QR codes to print, and a table (up to {MAX_ON_A_SHEET})"),
            ("table", "A table alone, for a mailing"),
        ),
        initial="sheet",
        widget=forms.RadioSelect,
    )

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("output") == "sheet" and given.get("count", 0) > MAX_ON_A_SHEET:
            self.add_error("count", f"A sheet holds at most {MAX_ON_A_SHEET} codes.")


def never_filled(address: str) -> str | None:
    if doubled := re.search(r"[${]+\{id\}+|\{id\}\}+", address):
        return doubled[0]
    return placeholder_in(address.replace(ID_PLACEHOLDER, "0"))


def _check_address(address: str) -> None:
    if unfilled := never_filled(address):
        raise forms.ValidationError(
            f"Chanceboard would never fill in {unfilled}. Write {ID_PLACEHOLDER} where the "
            "member's id goes. Nothing else can be filled in."
        )
    message = "Give a whole web address, starting with https:// or http://."
    URLValidator(["http", "https"], message=message)(address.replace(ID_PLACEHOLDER, "0"))
    if ID_PLACEHOLDER in urlsplit(address).netloc:
        raise forms.ValidationError(f"{ID_PLACEHOLDER} belongs after the name of the site.")


def _address(label: str, help_text: str = "", *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        required=required,
        max_length=2000,
        validators=[_check_address],
        widget=forms.TextInput({"class": "wide", "inputmode": "url"}),
    )


class _LinkForm(forms.ModelForm):  # type: ignore[type-arg]
    is_open = forms.BooleanField(label="Let new people in", required=False)
    per_hour = NumberField(Number(1, 100_000, whole=True), label="New people an hour, at most")


class OpenLinkForm(_LinkForm):
    per_address = NumberField(
        Number(1, 100_000, whole=True),
        required=False,
        label="Of those, from one network address",
        help_text="People on the same Wi-Fi share an address. Leave it empty for no limit.",
    )

    class Meta:
        model = SharedLink
        fields = ("is_open", "per_hour", "per_address")


class PanelForm(_LinkForm):
    provider = forms.CharField(label="Provider's name", max_length=80)
    id_parameter = forms.RegexField(
        r"\A[A-Za-z][A-Za-z0-9_.-]{0,39}\Z",
        label="Name under which they send a member's id",
        help_text="Such as pid or rid. The provider will tell you.",
        strip=True,
    )
    complete_url = _address(
        "Address for completes", f"In each, write {ID_PLACEHOLDER} where the member's id goes."
    )
    screened_out_url = _address("Address for those screened out")
    quota_full_url = _address(
        "Address for when a quota is full",
        "Also for those who come when the study or this link is closed, or past the hourly limit.",
    )
    declined_url = _address(
        "Address for those who decline or withdraw",
        "Leave it empty to send them with those screened out.",
        required=False,
    )

    class Meta:
        model = SharedLink
        fields = ("provider", "id_parameter", *RETURN_ADDRESSES, "per_hour", "is_open")
