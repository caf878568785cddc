"""Backing up the installation that Django is set up for."""

import os
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from django.conf import settings

from chanceboard.hosting.backups.archive import BackupOrigin, write_archive
from chanceboard.hosting.backups.database import connect
from elicitation.errors import InputError


def cookie_prefix() -> str:
    return os.environ.get("CHANCEBOARD_INSTANCE", "chanceboard")


def back_up(path: Path) -> None:
    with connect(os.environ["DATABASE_URL"]) as database, database.dump() as (migrations, sql):
        if not migrations:
            raise InputError("The database's `public` schema holds no Chanceboard data to back up.")
        origin = BackupOrigin(
            release=version("chanceboard"),
            made_at=datetime.now(UTC).replace(microsecond=0),
            demo=settings.DEMO,
            instance=cookie_prefix(),
            migrations=migrations,
        )
        write_archive(path, origin, os.environ.get("SECRET_KEY", ""), sql)
