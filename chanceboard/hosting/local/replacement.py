"""Replacing a data folder's contents, so that a crash leaves the old data or the new."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from chanceboard.hosting.local.folder import DataFolder
from elicitation.errors import InputError


@contextmanager
def replacement(
    folder: DataFolder, *, demo: bool, overwrite: bool
) -> Iterator[tuple[DataFolder, Path]]:
    """Yield an empty folder to fill, and the place where any earlier data will be set aside.

    The earlier database is never opened, so it may be damaged.
    """
    # Asked first because even locking writes a file, and again because it may have been taken.
    _refuse_if_taken(folder, demo, overwrite)
    with ExitStack() as undo, folder.explaining():
        if not folder.lock():
            raise InputError(f"Chanceboard is running on {folder.path}. Stop it first.")
        undo.callback(folder.unlock)
        _refuse_if_taken(folder, demo, overwrite)
        folder.end_leftovers()
        draft = DataFolder(folder.draft, label=folder.label)
        draft.path.mkdir(mode=0o700)
        undo.callback(shutil.rmtree, draft.path, ignore_errors=True)
        stamp = f"{datetime.now(UTC):%Y-%m-%d-%H%M%S}"
        yield draft, folder.path / f"replaced-{stamp}"
        shutil.rmtree(draft.logs)
        # The point of no return: whoever next locks the folder finishes what is left.
        draft.path.rename(folder.path / f"restored-{stamp}.ready")
        folder.finish_restore()


def _refuse_if_taken(folder: DataFolder, demo: bool, overwrite: bool) -> None:
    if not folder.exists():
        folder.check_unused()
        return
    try:
        was_demo = folder.is_demo
    except InputError:
        was_demo = demo  # Damaged, or from a newer release: both are reasons to restore.
    if was_demo != demo:
        raise InputError(
            f"The demo and real studies never share a folder, and {folder.path} holds "
            f"{'the demo' if was_demo else 'real studies'}. Give --data another folder."
        )
    if not overwrite:
        raise InputError(
            f"{folder.path} already holds Chanceboard data. Give --data an empty folder, or add "
            "--overwrite to set that data aside and put the backup in its place."
        )
