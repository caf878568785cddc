"""How fast the server stores answers, flat out, with the workers refitting meanwhile."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from django.db import connection

from benchmarks import otree
from benchmarks.bare.urls import Row
from benchmarks.crowd import AT_ONCE, new_study, scripts, send_all
from benchmarks.figures import Figure
from benchmarks.processes import listening
from benchmarks.wire import request
from chanceboard.hosting.address import Address
from chanceboard.hosting.local.children import web
from elicitation.interviews.models import LoggedEvent
from tests.support.server import Server, free_port, wait_for

ROUNDS, RESPONDENTS = 5, 48
TARGET = 0.4


def measure(server: Server) -> Iterator[Figure]:
    with connection.schema_editor() as editor:
        editor.create_model(Row)
    port = free_port()
    command = [sys.executable, "-m", *web(Address.of("127.0.0.1", port))]
    env = os.environ | {"DJANGO_SETTINGS_MODULE": "benchmarks.bare.settings"}
    insert = request("POST", "/bare", {"Content-Type": "application/json"}, b'{"choice": "same"}')
    bare, syncs, choices = [], [], []
    with listening(command, port, env=env, cwd=Path(__file__).parents[1]):
        send_all(port, [[insert] * 10] * AT_ONCE)
        for _ in range(ROUNDS):
            study = new_study()
            people = scripts(study, RESPONDENTS)
            requests = [[each.message(task) for task in each.tasks] for each in people]
            # The baseline must not share the processor with a refit.
            wait_for(lambda study=study: not study.changes.exists())
            bare.append(100 * AT_ONCE / send_all(port, [[insert] * 100] * AT_ONCE))
            took = send_all(port, requests)
            stored = LoggedEvent.objects.filter(interview__study=study)
            assert stored.count() == sum(len(each.events) for each in people)
            syncs.append(sum(map(len, requests)) / took)
            choices.append(stored.filter(type__in=("choose", "place")).count() / took)
            wait_for(lambda study=study: not study.changes.exists())
    sync, insert_rate, choice = median(syncs), median(bare), median(choices)
    # Each round is set against the baseline just before it, as a machine's speed drifts.
    ratios = sorted(ours / theirs for ours, theirs in zip(syncs, bare, strict=True))
    yield Figure(
        "Sync requests a second, one task in each",
        f"{sync:.0f} ({median(ratios):.2f}×, from {ratios[0]:.2f} to {ratios[-1]:.2f})",
        f"{insert_rate:.0f}, a bare DRF insert",
        f"at least {TARGET}×",
        median(ratios) >= TARGET,
    )
    pages = otree.pages_a_second()
    yield Figure(
        "Choices stored a second",
        f"{choice:.0f} ({choice / pages:.0f}×)",
        f"{pages:.1f}, oTree",
        "at least 30×",
        choice >= 30 * pages,
    )
