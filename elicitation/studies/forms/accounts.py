"""Forms about one's own account."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm, SetPasswordForm, UserCreationForm
from django.contrib.auth.models import User
from django.http import HttpRequest

_PASSWORD_RULES = "At least 8 characters. Not a common password, your username or only digits."


def _reword(form: forms.BaseForm, first: str, second: str) -> None:
    form.fields[first].help_text = _PASSWORD_RULES
    form.fields[second].label = f"{form.fields[first].label} again"
    form.fields[second].help_text = ""


def _code_field(help_text: str, **attributes: object) -> forms.CharField:
    once = {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}
    widget = forms.TextInput(once | attributes)
    return forms.CharField(max_length=40, help_text=help_text, widget=widget)


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "The username or the password is wrong. Capital letters matter in both."
    }


class NewAccountForm(UserCreationForm):  # type: ignore[type-arg]
    class Meta(UserCreationForm.Meta):  # type: ignore[name-defined,misc]
        fields = ("username", "email")
        labels = {"email": "E-mail address (optional)"}
        help_texts = {
            "username": "Your colleagues see it beside your work. No spaces.",
            "email": "For resetting a forgotten password.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _reword(self, "password1", "password2")


class NewPasswordForm(SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _reword(self, "new_password1", "new_password2")


class ForgottenForm(forms.Form):
    email = forms.EmailField(label="E-mail address")


class CodeForm(forms.Form):
    code = _code_field(
        "The six digits in your authenticator app, or a recovery code.", autofocus=True
    )


class ConfirmForm(forms.Form):
    """Asks for the password, since a tablet may have been left signed in."""

    password = forms.CharField(
        label="Current password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        self.request = request
        super().__init__(*args, **kwargs)

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        # Through `authenticate`, so that guesses here count towards the same lock-out.
        if not authenticate(
            self.request, username=self.request.user.get_username(), password=password
        ):
            raise forms.ValidationError("That is not your current password.")
        return password


class PasswordForm(ConfirmForm, NewPasswordForm):
    field_order = ["password"]

    def __init__(self, request: HttpRequest, user: User, *args: Any) -> None:
        super().__init__(request, user, *args)


class EmailForm(ConfirmForm):
    email = forms.EmailField(label="E-mail address", required=False, max_length=254)
    field_order = ["email"]


class TwoFactorForm(ConfirmForm):
    code = _code_field("The six digits that the app now shows.", inputmode="numeric")
    field_order = ["code"]
