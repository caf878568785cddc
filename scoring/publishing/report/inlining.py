"""Putting charts and styles inside one page."""

import re
from pathlib import Path

from django.contrib.staticfiles import finders
from django.utils.safestring import SafeString, mark_safe

_TAG = re.compile(r"<[^>]+>")
_REFERENCE = re.compile(r' id="|url\(#|href="#')


def inline_svg(svg: bytes, prefix: str) -> SafeString:
    """matplotlib has escaped every word. Its ids recur in each chart, so they get a prefix."""
    text = svg.decode()
    text = re.sub(r"<metadata>.*?</metadata>", "", text[text.index("<svg") :], count=1, flags=re.S)
    return mark_safe(_TAG.sub(lambda tag: _REFERENCE.sub(rf"\g<0>{prefix}-", tag[0]), text))


def inline_styles(*names: str) -> SafeString:
    return mark_safe("".join(Path(str(finders.find(name))).read_text("utf-8") for name in names))
