"""The backup file: a ZIP of a manifest, the database as SQL, and the key that signs sessions."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from pydantic import BaseModel

from elicitation.errors import InputError
from elicitation.tables.atomic import replacing
from elicitation.tables.workbooks import ZIP_DAMAGE

FORMAT = 1
CHUNK = 1 << 20
MANIFEST, DATABASE, KEY = "manifest.json", "database.sql", "secret-key"


class BackupOrigin(BaseModel, frozen=True):
    """Where a backup came from."""

    release: str
    made_at: datetime
    demo: bool
    instance: str
    """The prefix of cookie names, without which browsers would not find their sign-ins."""
    migrations: list[tuple[str, str]]


class Archive:
    """A backup whose every byte has been read and checked."""

    def __init__(self, path: Path, zipped: ZipFile) -> None:
        self.path, self._zipped = path, zipped
        with _reading(path):
            with zipped.open(MANIFEST) as entry:
                manifest = json.loads(entry.read(CHUNK))
            if manifest["format"] > FORMAT:
                raise InputError(f"{path} was made by a newer Chanceboard. Upgrade to restore it.")
            self.origin = BackupOrigin.model_validate(manifest)
            self._checksums = manifest["sha256"]
            self.secret_key = b"".join(self._chunks(KEY)).decode()
        for _ in self.sql():
            pass

    def sql(self) -> Iterator[bytes]:
        return self._chunks(DATABASE)

    def _chunks(self, name: str) -> Iterator[bytes]:
        checksum = hashlib.sha256()
        with _reading(self.path), self._zipped.open(name) as entry:
            while chunk := entry.read(CHUNK):
                checksum.update(chunk)
                yield chunk
            if checksum.hexdigest() != self._checksums[name]:
                raise ValueError(name)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    with ExitStack() as stack:
        try:
            file = stack.enter_context(path.expanduser().open("rb"))
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None
        with _reading(path):
            zipped = stack.enter_context(ZipFile(file))
        yield Archive(path, zipped)


def write_archive(path: Path, origin: BackupOrigin, secret_key: str, sql: Iterable[bytes]) -> None:
    """The file appears only once it is whole and has been read back. Only its owner can open it."""
    with replacing(path) as draft:
        draft.chmod(0o600)
        with ZipFile(draft, "w") as zipped:

            def add(name: str, chunks: Iterable[bytes]) -> str:
                # With no rights given, an entry unpacks as private.
                header = ZipInfo(name, origin.made_at.timetuple()[:6])
                header.compress_type = ZIP_DEFLATED
                checksum = hashlib.sha256()
                with zipped.open(header, "w", force_zip64=name == DATABASE) as entry:
                    for chunk in chunks:
                        checksum.update(chunk)
                        entry.write(chunk)
                return checksum.hexdigest()

            checksums = {DATABASE: add(DATABASE, sql), KEY: add(KEY, [secret_key.encode()])}
            manifest = {"format": FORMAT, **origin.model_dump(mode="json"), "sha256": checksums}
            add(MANIFEST, [json.dumps(manifest).encode()])
        with open_archive(draft):
            pass


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*ZIP_DAMAGE, KeyError, TypeError):
        raise InputError(
            f"{path} is damaged, or is not a file that `chanceboard backup` wrote. "
            "Nothing was changed. Try another copy."
        ) from None
