"""Sends simulated respondents to the demo's studies for as long as the demo runs."""

import logging
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

from chanceboard.local.attach import attach
from chanceboard.simulator.truth import truth_for
from elicitation.errors import InputError

_AT_ONCE = 8
"""So that the first page has something to show."""

_BRISK_UNTIL = 300


def keep_arriving(slug: str, url: str) -> None:
    from chanceboard.simulator.access import device_for
    from elicitation.studies.queries import study_named

    study = study_named(slug)
    arrived = study.interviews.count()
    with device_for(study, url, truth_for(study.system)[1]) as device:
        while True:
            pause = 0 if arrived < _AT_ONCE else 0.2 if arrived < _BRISK_UNTIL else 3
            try:
                ending = replace(device, pause_seconds=pause).interview(Random())
            except InputError as error:
                logging.warning("No simulated respondent for %s: %s", slug, error)
                ending = "turned away"
            arrived += 1
            time.sleep(0 if ending == "complete" else 10)


def main() -> None:
    with attach(None) as server:
        from chanceboard.demo.samples import SAMPLES

        assert server.url, "the demo gives its address in CHANCEBOARD_URL"
        with ThreadPoolExecutor(len(SAMPLES)) as threads:
            list(threads.map(keep_arriving, SAMPLES, [server.url] * len(SAMPLES)))


if __name__ == "__main__":
    main()
