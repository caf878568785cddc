"""Reading and writing protocols, bundled or in people's files."""

from pathlib import Path

from pydantic import ValidationError

from elicitation.errors import InputError, explain
from elicitation.json_files import check_text, read_json
from elicitation.protocols.protocol import NEWEST_FORMAT, Protocol
from elicitation.protocols.texts import check_wording

MAX_BYTES = 2_000_000

_BUNDLED = Path(__file__).parent / "data"


def bundled_protocols() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.json"))


def load_protocol(name_or_path: str) -> Protocol:
    bundled = bundled_protocols()
    path = _BUNDLED / f"{name_or_path}.json" if name_or_path in bundled else Path(name_or_path)
    try:
        with path.open("rb") as file:
            return read_protocol(file.read(MAX_BYTES + 1), name_or_path)
    except OSError as error:
        raise InputError(
            f"'{name_or_path}' is not a bundled protocol ({', '.join(bundled)}), "
            f"and cannot be read as a file: {error.strerror}."
        ) from None


def read_protocol(content: bytes, name: str) -> Protocol:
    if len(content) > MAX_BYTES:
        raise InputError(f"{name}: a protocol may be at most {MAX_BYTES // 10**6} MB.")
    try:
        document = read_json(content)
    except InputError as error:
        raise InputError(f"{name}, {error}") from None
    return parse_protocol(document, name)


def write_protocol(protocol: Protocol) -> bytes:
    """With the system and every default written out, so that it means the same anywhere."""
    return protocol.model_dump_json(indent=2).encode() + b"\n"


def parse_protocol(document: object, name: str) -> Protocol:
    if (
        isinstance(document, dict)
        and isinstance(found := document.get("format"), int)
        and found > NEWEST_FORMAT
    ):
        raise InputError(f"{name} is in format {found}, from a newer Chanceboard. Upgrade first.")
    try:
        protocol = Protocol.model_validate(document)
    except ValidationError as error:
        raise InputError(f"{name} is not a valid protocol.\n{explain(error)}") from None
    check_text(protocol.model_dump(), name)
    for language, translation in protocol.translations.items():
        for key, text in translation.wording.items():
            try:
                check_wording(key, text)
            except InputError as error:
                raise InputError(f"{name}, wording '{key}' in {language}: {error}") from None
    return protocol
