"""Finding the forms in one of our pages, and what each would send if it were left untouched."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

# People's text is escaped, so it cannot look like either of these.
_FORM = re.compile(r"<form\b.*?</form>", re.DOTALL)
CSRF_FIELD = "csrfmiddlewaretoken"
_CSRF_INPUT = re.compile(rf'<input type="hidden" name="{CSRF_FIELD}"[^>]*>')
_NEVER_PREFILLED = ("file", "password")


@dataclass
class Control:
    name: str
    """Empty for a `data-saved` input, which is compared but never sent."""
    kind: str
    label: str = ""
    values: list[str] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    """The words for each value of a list, or of a set of radio buttons."""
    option: str | None = None
    """The value of a tick box that shares its name with others."""

    def among(self, sent: list[str]) -> list[str]:
        """Its own values, out of those that were sent under its name."""
        return _tidy([each for each in sent if self.option in (None, each)])

    def in_words(self, values: list[str]) -> str:
        if self.kind == "checkbox":
            return "Ticked" if values else "Not ticked"
        return ", ".join(self.choices.get(each, each) for each in values)


@dataclass(frozen=True)
class PageForm:
    name: str
    """Tells it from the page's other forms, and is the same each time that the page is drawn."""
    start: int
    """Where its opening tag begins in the page."""
    after_csrf: int
    controls: dict[str, Control]
    unkept: list[Control]
    """Files and passwords, which a page cannot hand back to the browser."""
    hidden: dict[str, str]


def forms_in(html: str, address: str) -> list[PageForm]:
    """The forms that have a CSRF token, which every form that changes something must."""
    forms, earlier = [], Counter[tuple[str, bool]]()
    for match in _FORM.finditer(html):
        if not (token := _CSRF_INPUT.search(html, *match.span())):
            continue
        read = _FormReader(match[0])
        path = urlsplit(urljoin(address, read.action)).path
        # Bare buttons come and go with the state of things, and must not renumber the others.
        kind = (path, bool(read.controls))
        earlier[kind] += 1
        name = f"{path} {earlier[kind] if read.controls else 0}"
        places = (match.start(), token.end())
        forms.append(PageForm(name, *places, read.controls, read.unkept, read.hidden))
    return forms


def _tidy(values: list[str]) -> list[str]:
    """Browsers send line breaks as CRLF, and a form drops the space around a value."""
    return [text for each in values if (text := each.replace("\r\n", "\n").strip())]


@dataclass
class _Text:
    """The words inside an element, which are known only once it has closed."""

    raw: str = ""

    def __str__(self) -> str:
        return " ".join(self.raw.split())


class _FormReader(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.action = ""
        self.controls: dict[str, Control] = {}
        self.unkept: list[Control] = []
        self.hidden: dict[str, str] = {}
        self._open: dict[str, _Text] = {}
        self._legend = _Text()
        self._labels: defaultdict[str, _Text] = defaultdict(_Text)
        self._inputs: list[tuple[Control, dict[str, str], _Text | None, _Text]] = []
        self._options: list[tuple[Control, dict[str, str], _Text]] = []
        self._areas: list[tuple[Control, _Text]] = []
        self._select: Control | None = None
        self.feed(html)
        self._fill_in_words()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        match tag:
            case "form":
                self.action = given.get("action", "")
            case "label":
                self._open[tag] = self._labels[given["for"]] if "for" in given else _Text()
            case "legend":
                self._open[tag] = self._legend = _Text()
            case "option":
                self._open[tag] = _Text()
                if self._select:
                    self._options.append((self._select, given, self._open[tag]))
            case "select":
                self._select = self._add(tag, given)
            case "textarea":
                self._open[tag] = _Text()
                if control := self._add(tag, given):
                    self._areas.append((control, self._open[tag]))
            case "input":
                self._add_input(given)

    def handle_endtag(self, tag: str) -> None:
        self._open.pop(tag, None)
        if tag == "fieldset":
            self._legend = _Text()

    def handle_data(self, data: str) -> None:
        if self._open:
            next(reversed(self._open.values())).raw += data

    def _add_input(self, given: dict[str, str]) -> None:
        kind = given.get("type", "text")
        if label := given.get("data-saved"):
            self.controls[f"saved: {label}"] = Control("", kind, label, [given.get("value", "")])
        elif kind == "hidden":
            self.hidden[given.get("name", "")] = given.get("value", "")
        elif control := self._add(kind, given):
            if kind not in ("checkbox", "radio"):
                control.values.append(given.get("value", ""))
            elif "checked" in given:
                control.values.append(given.get("value", "on"))

    def _add(self, kind: str, given: dict[str, str]) -> Control | None:
        if not (name := given.get("name")) or "disabled" in given:
            return None
        control = Control(name, kind, option=given.get("value") if kind == "checkbox" else None)
        if kind in _NEVER_PREFILLED:
            self.unkept.append(control)
        else:
            key = name if control.option is None else f"{name}={control.option}"
            control = self.controls.setdefault(key, control)
        self._inputs.append((control, given, self._open.get("label"), self._legend))
        return control

    def _fill_in_words(self) -> None:
        for control, given, around, legend in self._inputs:
            label = given.get("aria-label") or str(around or self._labels[given.get("id", "")])
            if control.kind == "radio":
                control.choices[given.get("value", "on")], label = label, str(legend)
            control.label = label or control.name.replace("_", " ").capitalize()
        for control, given, words in self._options:
            value = given.get("value", str(words))
            control.choices[value] = str(words)
            if "selected" in given:
                control.values.append(value)
        for control, words in self._areas:
            control.values.append(words.raw)
        for control in self.controls.values():
            control.values = _tidy(control.values)
