"""Following every link of the site, and reading its forms, as a browser would."""

from collections import deque
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit

from django.urls import resolve

from tests.support.drafts import Forms

_TYPED = (None, "text", "search", "url", "tel")


class Page(HTMLParser):
    def __init__(self, address, html):
        super().__init__()
        self.address, self.names, self.links, self._forms, self.refused = address, set(), [], [], []
        self.feed(html)
        self.forms = [
            (method, action, values, boxes)
            for (method, action, boxes), values in zip(self._forms, Forms(html).found, strict=True)
        ]
        """Each has its untouched values, and its text boxes with their greatest lengths."""

    def handle_starttag(self, tag, pairs):
        given = dict(pairs)
        self.names |= {tag, *given}
        for link in filter(None, map(given.get, ("href", "src", "hx-get"))):
            self.links.append(urljoin(self.address, link).partition("#")[0])
        if tag == "form":
            action = urljoin(self.address, given.get("action") or "")
            self._forms.append((given.get("method", "get"), action, {}))
        elif "name" in given and (
            tag == "textarea" or (tag == "input" and given.get("type") in _TYPED)
        ):
            self._forms[-1][2][given["name"]] = int(given.get("maxlength", 1000))
            if given.get("aria-invalid") == "true":
                self.refused.append(given["name"])


def kind_of(address):
    """Addresses of one kind differ only in which object they show."""
    parts = urlsplit(address)
    query = [(key, "" if text.isdigit() else text) for key, text in parse_qsl(parts.query)]
    return resolve(parts.path).url_name, *sorted(query)


def crawl(client, start="/", follow=lambda address: True):
    """One address of each kind, with its response and, if that is HTML, its Page."""
    waiting, seen = deque([start]), {kind_of(start)}
    while waiting:
        address = waiting.popleft()
        response = client.get(address)
        is_html = response.get("Content-Type", "").startswith("text/html")
        page = Page(address, response.text) if is_html else None
        yield address, response, page
        onward = [urljoin(address, response["Location"])] if "Location" in response else []
        for link in [*onward, *(page.links if page else ())]:
            ours = link.startswith("/") and not link.startswith("/static/")
            if ours and follow(link) and (kind := kind_of(link)) not in seen:
                seen.add(kind)
                waiting.append(link)
