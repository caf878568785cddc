"""JSON as people save it, with errors that say where to look."""

import json
import re
from collections import Counter

from elicitation.errors import InputError


def read_json(content: str | bytes) -> object:
    text = content.removeprefix("\ufeff") if isinstance(content, str) else content
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON. {error.msg}.") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: not readable as JSON. Save it as UTF-8 text.") from None
    except (ValueError, RecursionError):
        raise InputError(
            "not readable as JSON: it nests too deep, or a number is too long."
        ) from None


def check_text(document: object, name: str) -> None:
    """JSON can spell NUL and half a character, which neither PostgreSQL nor UTF-8 can hold."""
    if isinstance(document, dict):
        document = [*document, *document.values()]
    if isinstance(document, list | tuple):
        for part in document:
            check_text(part, name)
    elif isinstance(document, str) and re.search(r"[\0\ud800-\udfff]", document):
        raise InputError(f"{name} holds a character that is not text, such as \\u0000.")


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"{key!r} is given twice in one object. Keep the one that you mean.")
    return found
