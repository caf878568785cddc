"""The form field for every uploaded table, with its preview and its columns matched by hand.

The page's script sends the form early, with `preview` naming the field. The view runs as usual up
to `TableUpload.read`, which then answers in its place. The file stays in the browser meanwhile, so
the server keeps nothing of a table that is never confirmed.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO, Any, TypeVar

from django import forms
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.safestring import SafeString

from elicitation.errors import InputError
from elicitation.tables.fields import Field
from elicitation.tables.findings import WEB_ADVICE
from elicitation.tables.previews import ColumnMatching, Preview, digest
from elicitation.tables.sources import Source

SHOWN_COLUMNS = 40
_NONE = "none"
_MOST_TYPED = 500

_Read = TypeVar("_Read")


class _Previewed(Exception):
    """Takes the preview's HTML."""


class TablePreviews(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, _Previewed):
            return None
        return HttpResponse(error.args[0], headers={"Table-Preview": "1"})


@dataclass(frozen=True)
class TableUpload:
    field_name: str
    file: IO[bytes]
    source: ColumnMatching
    name: str
    size: int
    previewing: bool
    confirmed: str
    """The digest of the guesses whose box is ticked."""

    def read(
        self,
        reader: Callable[[Source], _Read],
        describe: Callable[[_Read], list[str]] | None = None,
    ) -> _Read:
        """Call it before changing anything: for a preview, it ends the request.

        `describe` sums up what was read in one sentence, followed by any cautions.
        """
        if not self.previewing:
            return reader(self.source)
        context: dict[str, object] = {}
        cautions: list[str] = []
        try:
            found = reader(self.source)
            context["found"], *cautions = describe(found) if describe else [""]
        except InputError as error:
            problem, *lines = str(error).splitlines()
            # The preview has the controls themselves, and its own line that points to them.
            context |= {"problem": problem, "faults": [x for x in lines if x not in WEB_ADVICE]}
        if preview := self.source.preview:
            notes = [note for note in preview.notes if note not in preview.guesses]
            context |= self._table(preview) | self._guesses(preview)
            context["notes"] = [*cautions, *notes]
        raise _Previewed(render_to_string("parts/table_preview.html", context))

    def _guesses(self, preview: Preview) -> dict[str, object]:
        asked = digest(preview.guesses)
        guesses = [guess.removesuffix(WEB_ADVICE.columns) for guess in preview.guesses]
        return {"guesses": guesses, "digest": asked, "confirmed": self.confirmed == asked}

    def _table(self, preview: Preview) -> dict[str, object]:
        headings = [text or f"Column {n}" for n, text in enumerate(preview.headings, 1)]
        width = range(len(headings))
        shown = sorted(sorted(width, key=lambda i: i not in preview.read_as)[:SHOWN_COLUMNS])
        selects = [self._select(field, preview, headings) for field in preview.fields]
        return {
            "name": self.name,
            "field_name": self.field_name,
            "missing": "; ".join(self.source.missing),
            "columns": [(headings[i], preview.read_as.get(i)) for i in shown],
            "rows": [[cells[i] for i in shown] for cells in preview.rows],
            "not_shown": len(headings) - len(shown),
            "main": [each for each in selects if each["main"]],
            "others": [each for each in selects if not each["main"]],
            "matching": bool(preview.lacking or preview.guesses or self.source.by_hand),
        }

    def _select(self, field: Field, preview: Preview, headings: list[str]) -> dict[str, object]:
        by_hand, column = field.name in self.source.by_hand, preview.matched.get(field.name)
        found = "Not found" if column is None else f"Found: {headings[column]}"
        chosen = "" if not by_hand else _NONE if column is None else str(column)
        return {
            "name": f"{self.field_name}:{field.name}",
            "label": field.label or field.name.replace("_", " "),
            "options": [
                ("", "Find it by its heading" if by_hand else found),
                *((str(i), heading) for i, heading in enumerate(headings)),
                (_NONE, "No column"),
            ],
            "chosen": chosen,
            "lacking": field.name in preview.lacking,
            "main": by_hand or column is not None or field.name in preview.lacking,
        }


class TableInput(forms.FileInput):
    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chooser = super().render(name, value, attrs, renderer)
        return render_to_string("parts/table_input.html", {"chooser": chooser})

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        if not (file := files.get(name)):
            return None
        prefix = f"{name}:"
        chosen = {key.removeprefix(prefix): data[key] for key in data if key.startswith(prefix)}
        by_hand = {field: _column(text) for field, text in chosen.items() if text}
        previewing = data.get("preview") == name
        confirmed = data.get(f"{name}.confirmed", "").replace("\0", "")[:100]
        source = ColumnMatching(
            file,
            by_hand,
            missing=_codes(data.get(f"{name}.missing", "")),
            confirmed=None if previewing else confirmed,
        )
        return TableUpload(name, file, source, file.name, file.size, previewing, confirmed)


def _codes(typed: str) -> list[str]:
    """`9, 99; not known`. Between numbers a space will do."""
    parts = re.split(r"[,;]|(?<=\d)\s+(?=[-−]?\d)", typed.replace("\0", "")[:_MOST_TYPED])
    return [part.strip() for part in parts if part.strip()]


def _column(text: str) -> int | None:
    if text == _NONE:
        return None
    return int(text) if text.isdecimal() and len(text) < 10 else -1


class TableField(forms.FileField):
    """Cleans to a TableUpload."""

    widget = TableInput

    def __init__(self, **options: Any) -> None:
        # The reader has its own words for an empty file, and the preview shows them.
        super().__init__(allow_empty_file=True, **options)
