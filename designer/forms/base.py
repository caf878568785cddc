"""What every form of a draft shares: it never overwrites a change that its user has not seen."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any, cast

from django import forms
from django.http import HttpRequest
from pydantic import BaseModel

from designer.drafting.documents import Document, fingerprint
from designer.drafting.labels import GROUPS, label_for
from designer.drafting.languages import language_code
from designer.forms.fields import Typed
from designer.forms.schema import fields_for
from elicitation.errors import InputError
from elicitation.protocols.protocol import Protocol


class DraftForm(forms.Form):
    """A subclass says which `part` of the document it replaces, and how to `apply` itself."""

    what = ""
    """The change, for the audit trail."""
    notes: Sequence[str] = ()
    """What the reader of an uploaded table has to say."""
    model: type[BaseModel] = Protocol
    shown_when: dict[str, str] = {}
    """Fields that matter only while another has one of some values, as `type:choice,rating`."""
    use_required_attribute = False

    def __init__(
        self, request: HttpRequest, document: Document, *, prefix: str | None = None
    ) -> None:
        """Of several forms on a page, only the one that was sent is bound."""
        mark = f"{prefix}-seen" if prefix else "seen"
        sent = request.method == "POST" and (prefix is None or mark in request.POST)
        self.sent = request.POST.copy() if sent else None
        super().__init__(self.sent, request.FILES if sent else None, prefix=prefix)
        self.document = document
        self.add_fields()
        seen = fingerprint(self.part(document))
        self.fields["seen"] = forms.CharField(
            widget=forms.HiddenInput, initial=seen, required=False
        )

    def add_fields(self) -> None:
        """For fields that depend on the document."""

    def part(self, document: Document) -> object:
        """None for a form that only adds."""
        return None

    def apply(self, document: Document) -> None:
        raise NotImplementedError

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "seen"}

    def save(self, document: Document) -> None:
        now, before = fingerprint(self.part(document)), deepcopy(document)
        self.apply(document)
        if now != self.cleaned_data["seen"] and document != before:
            assert self.sent is not None
            self.sent[self.add_prefix("seen")] = now
            raise InputError(
                "Not saved: this was changed in another tab, or by someone else, after you opened "
                "the page. Your entries are still below. Open the page in a new tab to compare, "
                "or save again to replace the other change."
            )

    def groups(self) -> Iterator[tuple[str, list[tuple[forms.BoundField, str]]]]:
        """Each heading, with its fields and when they show."""
        for group in GROUPS:
            found = [each for each in self.visible_fields() if self.group_of(each.name) == group]
            if found:
                yield group, [(each, self.shown_when.get(each.name, "")) for each in found]

    def group_of(self, name: str) -> str:
        return label_for(self.model, name).group


class BasicsForm(DraftForm):
    what = "The basics"

    def add_fields(self) -> None:
        self.fields |= fields_for(Protocol, self.document)
        # Addresses hold the code, so even a draft cannot have a bad one.
        cast(Typed, self.fields["language"]).read = language_code

    def part(self, document: Document) -> object:
        return {name: document.get(name) for name in self.fields if name != "seen"}

    def apply(self, document: Document) -> None:
        document |= self.values
