"""Hypothesis strategies that damage a sound input a little, so that parsers get past their door."""

import json

from hypothesis import strategies as st

_EDGES = (
    *(None, True, False, [], {}, [[]], "", " ", "\0", "\ud800", "dead", "11", "33", "22:1>11:2"),
    *(0, 1, 2, 3, -1, 100, 120, 2**31, 2**63, 10**400, 0.5, 1e-9, 1e-320, 1e308, float("nan")),
)
_VALUES = st.sampled_from(_EDGES) | st.text(max_size=8) | st.floats(-1, 121) | st.integers(-1, 30)
_SCRAPS = (
    *(b"", b"\0", b"\n", b"\r", b",", b";", b'"', b"\t", b" ", b"\xff", b"\xef\xbb\xbf", b"-"),
    *(b"1e999", b"nan", b"9" * 5000, b"sep=", b"dead", b">", b":", "²٣".encode()),
)


def _places(value):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from _places(value[key])


@st.composite
def damaged_json(draw, document):
    """A copy in which up to three values are replaced, dropped or taken from elsewhere in it."""
    document = json.loads(json.dumps(document))
    for _ in range(draw(st.integers(1, 3))):
        places = list(_places(document))
        if not places:
            break
        (holder, key), (other, at) = (places[draw(st.integers(0, len(places) - 1))] for _ in "ab")
        way = draw(st.sampled_from(("replace", "replace", "borrow", "drop")))
        if way == "drop":
            del holder[key]
        else:
            holder[key] = json.loads(json.dumps(other[at] if way == "borrow" else draw(_VALUES)))
    return document


@st.composite
def damaged_bytes(draw, content):
    for _ in range(draw(st.integers(1, 3))):
        at, lost = draw(st.integers(0, len(content))), draw(st.integers(0, 6))
        scrap = draw(st.sampled_from(_SCRAPS) | st.binary(max_size=4))
        content = content[:at] + scrap + content[at + lost :]
    return content
