"""Ending what a killed database server, or its killed supervisor, left running."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from chanceboard.hosting.local.processes import end, is_alive


def clear_database(cluster: Path, label: str, ask_to_stop: Callable[[int], None]) -> None:
    """Make `cluster` free to start. The caller must hold the data folder's lock."""
    # PostgreSQL overwrites its environment, but shows the cluster's name in each command line.
    left = [
        process
        for process in psutil.process_iter(["name", "cmdline"])
        if (process.info["name"] or "").startswith("postgres")
        and label in " ".join(process.info["cmdline"] or [])
    ]
    for process in left:
        if f"--cluster_name={label}" in process.info["cmdline"]:
            with suppress(ProcessLookupError):
                ask_to_stop(process.pid)
    end(left, patience=10)
    pid_file = cluster / "postmaster.pid"
    if pid_file.exists() and not _serves(pid_file.read_bytes().split(b"\n")[0], cluster):
        pid_file.unlink(missing_ok=True)


def _serves(pid: bytes, cluster: Path) -> bool:
    """Whether somebody started a server here by hand. If in doubt, PostgreSQL decides."""
    try:
        process = psutil.Process(abs(int(pid)))
        return (
            is_alive(process)
            and process.name().startswith("postgres")
            and cluster.samefile(process.cwd())
        )
    except (ValueError, psutil.NoSuchProcess):
        return False
    except (OSError, psutil.AccessDenied):
        return True
