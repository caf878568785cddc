"""Adding a language, and translating it side by side or in a table."""

from collections.abc import Iterator, Mapping, Sequence

from django import forms
from django.http import HttpRequest

from designer.drafting.documents import Document
from designer.drafting.languages import (
    TranslationLine,
    earlier_translations,
    is_in_english,
    language_code,
    language_in,
    lines_of,
    read_lines,
    store_lines,
    usual_direction,
)
from designer.forms import fields
from designer.forms.base import DraftForm
from elicitation.errors import InputError
from elicitation.studies.uploads import TableUpload

_DIRECTIONS = [("ltr", "Left to right"), ("rtl", "Right to left")]


class NewLanguageForm(DraftForm):
    name = forms.CharField(
        max_length=80,
        help_text="In the language itself, as respondents will see it: Deutsch, العربية.",
        widget=fields.box(0, "medium"),
    )
    code = fields.Typed(
        language_code,
        help_text="Such as de, ar or pt-BR. It sets how numbers and plurals are written.",
        widget=fields.box(0, "short"),
    )
    direction = forms.ChoiceField(
        choices=[("", "As usual for the language"), *_DIRECTIONS], required=False
    )

    def clean(self) -> None:
        self.what = f"Added the language {self.cleaned_data.get('code')}"

    def apply(self, document: Document) -> None:
        code, name, direction = (self.cleaned_data[each] for each in ("code", "name", "direction"))
        if code in (document["language"], *document["translations"]):
            raise InputError(f"The protocol already has the language '{code}'.")
        direction = direction or usual_direction(code)
        added = {"name": name, "direction": direction, "text": {}, "wording": {}}
        document["translations"][code] = added


class _LanguageForm(DraftForm):
    def __init__(
        self, request: HttpRequest, document: Document, code: str, prefix: str | None = None
    ) -> None:
        self.code, self.what = code, f"The language {code}"
        self.language = language_in(document, code)
        super().__init__(request, document, prefix=prefix)

    def store(self, document: Document, typed: Mapping[TranslationLine, str]) -> None:
        """Rewording the English screens leaves their translations behind, so say which."""
        store_lines(document, self.code, typed)
        if self.code != document["language"] or not is_in_english(document):
            return
        changed = [line.entry for line, text in typed.items() if text != line.own]
        for code, other in document["translations"].items():
            behind = [key for key in changed if other["wording"].get(key)]
            if behind and code != self.code:
                note = f"{other['name']} translates the earlier words. Check {', '.join(behind)}."
                self.notes = [*self.notes, note]


class LanguageForm(_LanguageForm):
    name = forms.CharField(max_length=80, widget=fields.box(0, "medium"))
    direction = forms.ChoiceField(choices=_DIRECTIONS)

    def add_fields(self) -> None:
        self.initial = self.language

    def part(self, document: Document) -> object:
        return [language_in(document, self.code)[name] for name in ("name", "direction")]

    def apply(self, document: Document) -> None:
        document["translations"][self.code] = language_in(document, self.code) | self.values


class LinesUploadForm(_LanguageForm):
    file = fields.DraftTableField(
        label="Filled-in table", help_text="An empty cell leaves that translation as it is."
    )

    def clean_file(self) -> dict[TranslationLine, str]:
        try:
            lines = lines_of(self.document, self.code)
            upload: TableUpload = self.cleaned_data["file"]
            found, self.notes = upload.read(lambda t: read_lines(t, lines))
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return found

    def part(self, document: Document) -> object:
        return language_in(document, self.code)

    def apply(self, document: Document) -> None:
        self.store(document, self.cleaned_data["file"])


class LinesForm(_LanguageForm):
    """Only its own lines can clash, so two translators can work on different pages."""

    def __init__(
        self, request: HttpRequest, document: Document, code: str, lines: Sequence[TranslationLine]
    ) -> None:
        self.lines = {f"line-{line.key}": line for line in lines}
        super().__init__(request, document, code)

    def add_fields(self) -> None:
        for name, line in self.lines.items():
            widget = fields.box(min(8, 1 + len(line.original) // 55 + line.original.count("\n")))
            widget.attrs |= {"lang": self.code, "dir": self.language["direction"]}
            initial = line.own or line.bundled
            self.fields[name] = fields.Typed(line.checked, widget=widget, initial=initial)

    def rows(self) -> Iterator[tuple[TranslationLine, forms.BoundField, str]]:
        earlier = earlier_translations(self.document, self.code, self.lines.values())
        return ((line, self[name], earlier.get(line, "")) for name, line in self.lines.items())

    def part(self, document: Document) -> object:
        language = language_in(document, self.code)
        return {line.key: language[line.part].get(line.entry) for line in self.lines.values()}

    def apply(self, document: Document) -> None:
        typed = {line: self.cleaned_data[name] for name, line in self.lines.items()}
        self.store(document, typed)
