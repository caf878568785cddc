"""From typing `chanceboard demo` to its first page."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import httpx

from benchmarks.figures import Figure, seconds, span
from tests.support.server import Server


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory(prefix="benchmark-") as folder:
        demo = Server(Path(folder, "data"), Path(folder, "console"), "demo")

        def start() -> None:
            demo.start()
            with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as client:
                assert "/studies/" in client.get(demo.link).raise_for_status().url.path

        times = []
        for _ in range(2):
            try:
                times.append(seconds(start))
            finally:
                demo.stop()
    first, again = times
    baseline = f"{span(again)} with its data folder made"
    yield Figure("demo, to its first page", span(first), baseline, "under 10 s", first < 10)
