"""Bringing an installation's database up to this release."""

import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from django.core.management import call_command
from django.db import DatabaseError

from chanceboard.hosting.backups.database import connect
from chanceboard.hosting.backups.saving import back_up
from chanceboard.hosting.operations.releases import is_behind, refuse_newer
from elicitation.errors import InputError


def upgrade(*, place: str, backups: Path, tell: Callable[[str], None]) -> None:
    """Migrate, but only once any data that would change is safe in `backups`."""
    with connect(os.environ["DATABASE_URL"]) as database:
        database.lock()
        applied = database.migrations()
        refuse_newer(applied, place)
        if applied and is_behind(applied):
            copy = backups / f"before-upgrade-{datetime.now(UTC):%Y-%m-%d-%H%M%S}.zip"
            try:
                backups.mkdir(mode=0o700, parents=True, exist_ok=True)
                back_up(copy)
            except (OSError, InputError) as error:
                raise InputError(
                    f"{place} needs an upgrade, but could not be backed up first, "
                    f"so nothing was changed. {error}"
                ) from None
            tell(f"Upgrading the data for this release. It was backed up to {copy}")
        try:
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        except DatabaseError as error:
            raise InputError(f"{place} could not be brought up to this release: {error}") from None
