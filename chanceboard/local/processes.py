"""Starting and ending processes, on each operating system."""

import subprocess
import sys
from pathlib import Path
from typing import Any

# Ctrl-C must reach the supervisor alone, which then stops the others in the right order.
OWN_GROUP: dict[str, Any]
if sys.platform == "win32":
    OWN_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP = {"start_new_session": True}


def last_lines(log: Path) -> str:
    lines = log.read_text("utf-8", errors="replace").splitlines()[-12:]
    return "\n".join([f"The end of {log}:", *lines])
