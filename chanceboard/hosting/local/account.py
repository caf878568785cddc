"""The account that PostgreSQL runs under. It refuses root, so root runs it as `nobody`."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from elicitation.errors import InputError


def stand_in() -> tuple[int, int] | None:
    """The user and group to switch to, or None to stay as we are."""
    if sys.platform == "win32" or os.geteuid() != 0:
        return None
    import pwd

    try:
        nobody = pwd.getpwnam("nobody")
    except KeyError:
        raise InputError(
            "PostgreSQL cannot run as root, and this system has no account named nobody. "
            "Run Chanceboard as an ordinary user."
        ) from None
    return nobody.pw_uid, nobody.pw_gid


def process_options() -> dict[str, Any]:
    """Arguments that make `subprocess` start a program under that account."""
    if ids := stand_in():
        return {"user": ids[0], "group": ids[1], "extra_groups": []}
    return {}


def hand_over(folder: Path) -> None:
    """Give the account a folder of ours, with all that it holds."""
    if (ids := stand_in()) and folder.stat().st_uid != ids[0]:
        # The folder itself comes last, so that an interrupted hand-over is taken up again.
        for path in [*folder.rglob("*"), folder]:
            os.chown(path, *ids, follow_symlinks=False)


def refuse_to_take(folder: Path) -> None:
    """Keep a passing command under sudo from locking a user out of their own database."""
    if (ids := stand_in()) and folder.exists() and folder.stat().st_uid not in (0, ids[0]):
        raise InputError(
            f"{folder} belongs to another user. Run this command as that user, not as root."
        )


def can_reach(path: Path) -> bool:
    """Whether the account may enter this folder, or run this program."""
    if not stand_in():
        return True
    return (
        subprocess.run(["/bin/sh", "-c", 'test -x "$0"', path], **process_options()).returncode == 0
    )
