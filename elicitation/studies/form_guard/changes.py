"""What a form showed when it was opened, and what someone has saved in it since."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Self

from django.core.signing import BadSignature, Signer

from elicitation.studies.form_guard.reading import Control, PageForm

Sent = Mapping[str, list[str]]

_OWN_CHECK = "seen"
"""A form that has this hidden field is compared by its view, as the designer's are."""
_INITIAL = "initial-"
"""Begins the hidden field in which Django keeps what a control showed, to tell what was changed."""


@dataclass(frozen=True)
class Shown:
    """It travels in the form, so the server keeps nothing of a page that is only read."""

    page: str
    """The address that draws the form with its saved values."""
    form: str
    digests: dict[str, str]
    """Of each control's values. Empty if there is nothing to compare."""

    @classmethod
    def of(cls, form: PageForm, page: str) -> Self:
        controls = form.controls if is_compared(form) else {}
        return cls(page, form.name, {key: _digest(each.values) for key, each in controls.items()})

    @classmethod
    def read(cls, signed: str) -> Self | None:
        try:
            return cls(**Signer(salt="form-shown").unsign_object(signed))
        except BadSignature:
            return None

    def signed(self) -> str:
        return Signer(salt="form-shown").sign_object(asdict(self), compress=True)


@dataclass(frozen=True)
class FieldDifference:
    """A control whose saved value has changed, and is not what this person has sent."""

    control: Control
    sent: list[str]
    untouched: bool
    """They sent what they were shown, so they would lose nothing by taking the saved value."""

    @property
    def saved_words(self) -> str:
        return self.control.in_words(self.control.values)

    @property
    def sent_words(self) -> str:
        return self.control.in_words(self.sent)


def is_compared(form: PageForm) -> bool:
    return bool(form.controls) and _OWN_CHECK not in form.hidden


def differences(shown: Shown, now: PageForm, sent: Sent) -> list[FieldDifference]:
    found = []
    for key, control in now.controls.items():
        if key not in shown.digests and control.option is not None:
            continue  # A list to tick from has gained a row, which nobody saved in this form.
        before = shown.digests.get(key, _digest([]))
        mine = control.among(sent.get(control.name, []))
        if _digest(control.values) != before and (mine != control.values or not control.name):
            found.append(FieldDifference(control, mine, _digest(mine) == before))
    return found


def resent(now: PageForm, sent: Sent) -> Sent:
    """What was sent, as if typed over the saved values, so that its view sees every difference."""
    initial = {
        k: [value] for k, value in now.hidden.items() if k.startswith(_INITIAL) and k in sent
    }
    return {**sent, **initial}


def merged(shown: Shown, now: PageForm, sent: Sent, found: list[FieldDifference]) -> Sent | None:
    """What was sent, with the saved value wherever this person changed nothing.

    None if that is no different, or if the form may now mean something else.
    """
    taken = [each.control for each in found if each.untouched]
    same_subject = (
        shown.digests.keys() <= now.controls.keys()
        and all(each.control.name for each in found)
        and all(value in sent[name] for name, value in now.hidden.items() if name in sent)
    )
    if not (taken and same_subject):
        return None
    both = dict(sent)
    for control in taken:
        others = [x for x in both.get(control.name, []) if control.option not in (None, x)]
        both[control.name] = [*others, *control.values]
        if not both[control.name] and control.kind != "checkbox":
            both[control.name] = [""]
    return both


def _digest(values: Iterable[str]) -> str:
    return hashlib.blake2b(json.dumps(list(values)).encode(), digest_size=6).hexdigest()
