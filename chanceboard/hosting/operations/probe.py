"""A container's health check: `python -m chanceboard.hosting.operations.probe`.

It judges this container alone, as a web server must go on taking answers while a worker is down.
It runs every few seconds, so it loads nothing but the standard library.
"""

import json
import os
import sys
import time
from http.client import HTTPConnection, HTTPException
from pathlib import Path

HEARTBEAT_FILE = "CHANCEBOARD_PULSE_FILE"
LONGEST_SILENCE = 30


def is_healthy() -> bool:
    if path := os.environ.get(HEARTBEAT_FILE):
        return time.time() - Path(path).stat().st_mtime < LONGEST_SILENCE
    web = HTTPConnection("127.0.0.1", int(os.environ.get("GRANIAN_PORT", 8000)), timeout=10)
    web.request("GET", "/healthz")
    return bool(json.load(web.getresponse())["database"] == "ok")


if __name__ == "__main__":
    try:
        sys.exit(0 if is_healthy() else "Not healthy.")
    except (OSError, HTTPException, ValueError) as error:
        sys.exit(f"Not healthy: {error}")
