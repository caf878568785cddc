"""Fields that several forms share."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from uuid import UUID

from django import forms

from elicitation.errors import InputError
from elicitation.studies.uploads import TableField
from elicitation.tables.numbers import Number


class NumberField(forms.Field):
    """Reads a number as people type it, with a decimal comma or a point."""

    def __init__(self, parser: Number, **options: Any) -> None:
        attributes = {"inputmode": "decimal", "size": 9, "autocomplete": "off"}
        super().__init__(widget=forms.TextInput(attributes), **options)
        self.parser = parser

    def to_python(self, value: Any) -> float | None:
        text = "" if value is None else str(value).strip()
        try:
            return self.parser(text) if text else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class FileForm(forms.Form):
    file = forms.FileField(label="File")


class TableForm(forms.Form):
    file = TableField(label="File")


def ticked(values: Iterable[str]) -> list[UUID]:
    """The ids among a list's ticked boxes."""
    ids = []
    for value in values:
        with suppress(ValueError):
            ids.append(UUID(value))
    return ids
