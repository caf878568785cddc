"""Restoring a backup. Every refusal comes before the first change."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from django.conf import settings

from chanceboard.hosting.backups.archive import KEY, Archive
from chanceboard.hosting.backups.database import connect
from chanceboard.hosting.backups.saving import cookie_prefix
from chanceboard.hosting.local.folder import DataFolder
from chanceboard.hosting.local.replacement import replacement
from chanceboard.hosting.operations.releases import is_behind, is_chanceboard, refuse_newer
from elicitation.errors import InputError


def restore_folder(archive: Archive, folder: DataFolder, *, overwrite: bool) -> Path | None:
    """Returns where the folder's earlier data was set aside, if it had any."""
    origin = archive.origin
    refuse_newer(origin.migrations, str(archive.path))
    with replacement(folder, demo=origin.demo, overwrite=overwrite) as (draft, aside):
        draft.prepare(demo=origin.demo, instance=origin.instance, secret_key=archive.secret_key)
        with draft.database() as postgres:
            with connect(postgres.url) as database:
                database.load(archive.sql())
            if is_behind(origin.migrations):
                _migrate(draft.environment(postgres.url), "Nothing was changed")
    return aside if aside.exists() else None


def restore_database(archive: Archive, url: str, *, overwrite: bool) -> list[str]:
    """Returns what is left for the administrator to do."""
    refuse_newer(archive.origin.migrations, str(archive.path))
    if archive.origin.demo and not settings.DEMO:
        raise InputError(f"{archive.path} holds the demo. Restore it into a folder, with --data.")
    with connect(url) as database:
        database.lock()
        if set(database.tables()) - {"django_migrations"}:
            if not is_chanceboard(database.migrations()):
                raise InputError(
                    "The database holds tables that are not Chanceboard's. "
                    "Point DATABASE_URL at an empty database."
                )
            if not overwrite:
                raise InputError(
                    "The database already holds Chanceboard data. Use an empty one, or add "
                    "--overwrite to delete what it holds."
                )
        if database.is_in_use():
            raise InputError("The database is in use. Stop the web servers and workers first.")
        database.load(archive.sql())
        # Even with no migration due, this installs the queue.
        _migrate({}, "The backup is loaded; run `chanceboard migrate` once this is mended")
    return _settings_to_copy(archive)


def _migrate(environment: Mapping[str, str], outcome: str) -> None:
    # In another process, as Django's settings cannot be pointed at a second database.
    done = subprocess.run(
        [sys.executable, "-P", "-m", "django", "migrate", "--no-input", "--skip-checks"],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        cause = "\n".join(done.stderr.splitlines()[-3:])
        raise InputError(f"The data could not be brought up to this release. {outcome}:\n{cause}")


def _settings_to_copy(archive: Archive) -> list[str]:
    wanted = []
    if archive.secret_key and archive.secret_key != os.environ.get("SECRET_KEY"):
        wanted.append(f'SECRET_KEY to what `unzip -p "{archive.path}" {KEY}` prints')
    if archive.origin.instance != cookie_prefix():
        wanted.append(f"CHANCEBOARD_INSTANCE to {archive.origin.instance}")
    return [f"To keep people signed in, set {setting}." for setting in wanted]
