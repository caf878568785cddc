"""Filling in the design pages' forms as a browser would, with no browser."""

from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from designer.queries import working_copy
from elicitation.studies.models import Study


class Forms(HTMLParser):
    """`found` has what each of a page's forms would send if it were left untouched."""

    def __init__(self, html):
        super().__init__()
        self.found, self._select, self._area = [], None, None
        self.feed(html)

    def handle_starttag(self, tag, pairs):
        given = dict(pairs)
        name = given.get("name")
        if tag == "form":
            self.found.append({})
        elif tag == "input" and name and given.get("type") != "file":
            values = self.found[-1].setdefault(name, [])
            if given.get("type") not in ("checkbox", "radio"):
                values.append(given.get("value", ""))
            elif "checked" in given:
                values.append(given.get("value", "on"))
        elif tag == "select":
            self._select = name
        elif tag == "option" and ("selected" in given or self._select not in self.found[-1]):
            self.found[-1][self._select] = [given.get("value", "")]
        elif tag == "textarea":
            self._area = name

    def handle_data(self, data):
        if self._area:
            self.found[-1][self._area] = [data.removeprefix("\n").replace("\n", "\r\n")]
            self._area = None


def upload(name, content):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


class Designer:
    def __init__(self, client, slug):
        self.client, self.slug = client, slug

    @property
    def study(self):
        return Study.objects.get(slug=self.slug)

    @property
    def document(self):
        return working_copy(self.study).document

    @property
    def faults(self):
        return [f"{each.where}: {each.cause}" for each in working_copy(self.study).verdict.faults]

    def address(self, route, *arguments):
        return reverse(route, args=[self.slug, *arguments])

    def get(self, route, *arguments, **query):
        return self.client.get(self.address(route, *arguments), query)

    def open(self, route, *arguments, form="seen", query=""):
        """Open a page, and give a function that sends its form with some fields changed."""
        address = self.address(route, *arguments) + query
        forms = Forms(self.client.get(address).text).found
        fields = [each for each in forms if form in each][-1]
        return lambda changes={}, **more: self.client.post(
            address, fields | changes | more, follow=True
        )

    def add(self, kind, **changes):
        self.open("design-add-section")(kind=kind, explained=[])
        section = self.document["sections"][-1]["id"]
        return self.open("design-section", section)(changes)
