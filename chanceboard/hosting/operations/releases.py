"""Whether stored data is older or newer than this release, told by its migrations."""

from collections.abc import Collection
from functools import cache

from django.db.migrations.loader import MigrationLoader

from elicitation.errors import InputError

Applied = Collection[tuple[str, str]]


def is_chanceboard(applied: Applied) -> bool:
    return ("operations", "0001_initial") in applied


def refuse_newer(applied: Applied, place: str) -> None:
    ours = _migrations()
    squashed = {old for replaced in ours.values() for old in replaced}
    if unknown := sorted(set(applied) - set(ours) - squashed):
        raise InputError(
            f"{place} holds data from a newer Chanceboard, or from another program: this release "
            f"does not know its change {'.'.join(unknown[0])}. Nothing was changed. "
            "Upgrade Chanceboard to open it."
        )


def is_behind(applied: Applied) -> bool:
    had = set(applied)
    return not all(
        name in had or (replaced and replaced <= had) for name, replaced in _migrations().items()
    )


@cache
def _migrations() -> dict[tuple[str, str], set[tuple[str, str]]]:
    """Each migration of this release, with those that it was squashed from."""
    found = MigrationLoader(None).disk_migrations
    return {name: set(migration.replaces) for name, migration in found.items()}
