"""The data folder: everything that one local installation stores."""

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from platformdirs import user_data_path

from chanceboard.hosting.local.postgres import Postgres
from chanceboard.hosting.local.processes import end, label_of, marked
from elicitation.errors import InputError

FORMAT = 1


@dataclass(frozen=True)
class Running:
    """How to reach the server that runs on a folder."""

    url: str
    database_url: str


class DataFolder:
    def __init__(self, path: Path | None, *, demo: bool = False, label: str = "") -> None:
        default = user_data_path("chanceboard-demo" if demo else "chanceboard", appauthor=False)
        self.path = (path or default).expanduser().resolve()
        self.logs = self.path / "logs"
        self.backups = self.path / "backups"
        self.addresses = self.path / "addresses.json"
        self.draft = self.path / "restore.unfinished"
        self._label = label
        self._description = self.path / "chanceboard.json"
        self._running = self.path / "running.json"
        self._secret = self.path / "secret-key"
        self._lock = FileLock(self.path / "chanceboard.lock", mode=0o600)

    def exists(self) -> bool:
        with self.explaining():
            return self._description.exists()

    @property
    def label(self) -> str:
        """What this folder's processes are known by. A draft borrows its parent's."""
        return self._label or label_of(self.path)

    @property
    def is_demo(self) -> bool:
        return bool(self._described()["demo"])

    def is_own(self, path: Path) -> bool:
        """Whether writing there could harm the installation."""
        path = path.expanduser().resolve()
        files = (self._description, self._running, self._secret, Path(self._lock.lock_file))
        return path in files or path.is_relative_to(self.path / "postgres")

    def _described(self) -> dict[str, Any]:
        try:
            description: dict[str, Any] = json.loads(self._description.read_bytes())
            newer, _ = description["format"] > FORMAT, description["demo"]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self._description} is damaged. Put back a copy of it.") from None
        if newer:
            raise InputError(f"{self.path} was made by a newer Chanceboard. Upgrade to open it.")
        return description

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"Cannot use {self.path} as the data folder: {cause}.") from None

    def lock(self, *, patience: float = 0) -> bool:
        """Become the folder's only user, if nobody else is. The lock ends with the process."""
        with self.explaining():
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            try:
                self._lock.acquire(timeout=patience)
            except Timeout:
                return False
            self.announce(None)
            self.finish_restore()
        return True

    def finish_restore(self) -> None:
        """Move in the data that a restore made ready. It is safe to cut short and repeat."""
        for ready in self.path.glob("restored-*.ready"):
            aside = self.path / ready.stem.replace("restored", "replaced")
            for new in sorted(ready.iterdir()):
                if (old := self.path / new.name).exists():
                    aside.mkdir(mode=0o700, exist_ok=True)
                    old.rename(aside / new.name)
                new.rename(old)
            ready.rmdir()

    def unlock(self) -> None:
        self._lock.release()

    def check_unused(self) -> None:
        ours = (self.path / "postgres", self.path / "postgres.new")
        if taken := next(filter(Path.exists, ours), None):
            raise InputError(
                f"{self.path} is not a Chanceboard data folder, and {taken.name} is in "
                "the way. Give --data a new or empty folder."
            )

    def prepare(self, *, demo: bool, instance: str = "", secret_key: str = "") -> None:
        """Lay out a new folder. The demo and real studies never share one."""
        with self.explaining():
            if not self.exists():
                self.check_unused()
                kept = {"instance": instance} if instance else {}
                _write(self._description, json.dumps({"format": FORMAT, "demo": demo, **kept}))
            if self.is_demo != demo:
                holds = "real studies, which the demo must not touch" if demo else "the demo"
                raise InputError(f"{self.path} holds {holds}. Give --data another folder.")
            if not self._secret.exists():
                _write(self._secret, secret_key or secrets.token_urlsafe(50))

    def end_leftovers(self) -> None:
        """Clear up after a supervisor or a restore that was killed."""
        end(marked(self.label))
        Postgres(self.path / "postgres", self.logs / "database.log").end_leftovers()
        shutil.rmtree(self.draft, ignore_errors=True)

    def database(self) -> Postgres:
        self.logs.mkdir(mode=0o700, exist_ok=True)
        return Postgres(self.path / "postgres", self.logs / "database.log", label=self.label)

    def announce(self, running: Running | None) -> None:
        if running:
            with self.explaining():
                _write(self._running, json.dumps(asdict(running)))
        else:
            self._running.unlink(missing_ok=True)

    def announced(self) -> Running | None:
        """What the server last said of itself. It is true only while the folder is locked."""
        try:
            said = json.loads(self._running.read_bytes())
        except FileNotFoundError:
            return None
        return Running(said["url"], said["database_url"])

    def environment(self, database_url: str) -> dict[str, str]:
        """The variables that point the settings at this folder."""
        digest = hashlib.sha256(bytes(self.path)).hexdigest()
        return {
            "DJANGO_SETTINGS_MODULE": "chanceboard.settings",
            "DATABASE_URL": database_url,
            "CELERY_BROKER_URL": "pgmq://",
            "SECRET_KEY": self._secret.read_text().strip(),
            "CHANCEBOARD_DEMO": str(self.is_demo),
            "CHANCEBOARD_INSTANCE": self._described().get("instance", f"chanceboard-{digest[:8]}"),
        }


def _write(path: Path, text: str) -> None:
    """Write a file whole or not at all, for its owner's eyes only."""
    draft = path.with_name(f"{path.name}.new")
    with open(draft, "w", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
