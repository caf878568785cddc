"""Replays the same logs in Python and, under Node, in the browser's code, and compares them."""

import json
import subprocess
from pathlib import Path

from pydantic_core import to_json, to_jsonable_python

from elicitation.errors import InputError
from elicitation.interviews.runner_files import procedure_scripts, static_files
from elicitation.procedures.events import as_sent
from elicitation.protocols.pacing import PAPER_EVENTS
from elicitation.protocols.replay import Replay
from tests.support.tools import node

SCRIPT = Path(__file__).with_name("follow_logs.mjs")


def assert_replays_agree(cases, *, system=None):
    """Each case is a plan, its tables and a list of `Event`. Gives the types that were taken.

    A list may hold events that are out of turn, which both sides must then refuse. With a
    `system`, the browser also looks for inconsistencies after each event, and must not fail.
    Node loads the kinds that a page would, so `STATICFILES_DIRS` can add one.
    """
    given, expected, taken = [], [], set()
    for plan, tables, log in cases:
        events, states = _follow(plan, tables, log)
        given.append({"plan": plan, "tables": dict(tables), "events": events})
        expected.append(states)
        taken |= {event.type for event, state in zip(log, states, strict=True) if state["allowed"]}
    files = {name: path.as_uri() for name, path in static_files("interview", "**/*.js").items()}
    text = to_json(
        {"system": system, "cases": given, "files": files, "scripts": procedure_scripts()}
    )
    printed = node("node", str(SCRIPT), input=text, stdout=subprocess.PIPE).stdout
    for number, (case, ours, theirs) in enumerate(
        zip(given, expected, json.loads(printed), strict=True)
    ):
        for sent, server, browser in zip(case["events"], ours, theirs, strict=True):
            assert sent["mid_merge"] or browser == server, (
                f"Case {number}, after {sent['event']!r}:\nPython: {server}\nNode:   {browser}"
            )
    return taken


def _follow(plan, tables, log):
    """The events as Node is given them, and where Python's replay stands after each."""
    replay, events, states = Replay(plan, tables), [], []
    everywhere = range(len(plan.steps))
    for event, sent, following in zip(log, as_sent(log), [*log[1:], None], strict=True):
        before, allowed = list(replay.work), True
        try:
            replay.apply(event)
        except InputError:
            allowed = False
        changed = {n for n in everywhere if replay.work[n] is not before[n]}
        near = changed | {event.step, replay.current}
        watched = [n for n in everywhere if n in near or following is None]
        events.append(
            {
                "event": sent,
                # The browser never writes these. It takes them, unchecked, from a fetched log.
                "fetched": allowed and (event.is_merged or event.type in PAPER_EVENTS),
                # A device only ever sees the whole of a merge.
                "mid_merge": event.is_merged and following is not None and following.is_merged,
                "watched": watched,
            }
        )
        states.append(
            {
                "allowed": allowed,
                "current": replay.current,
                "ended": replay.ended,
                "declined": replay.status == "declined",
                "paused": replay.paused,
                "can_undo": bool(replay._undo),
                "steps": [_describe_step(replay, number) for number in watched],
            }
        )
    return events, states


def _describe_step(replay, number):
    state = replay.work[number]
    is_open = hasattr(replay.plan.steps[number], "table") and not state.done
    return {
        "done": state.done,
        "settled": replay.is_settled(number),
        "offer": replay.offer(number) if is_open else None,
        "first": to_jsonable_python(state.first and state.first.outcome),
        "outcome": to_jsonable_python(state.outcome),
        "placed": dict(state.placed),
        "flagged": sorted(state.flagged),
        "answer": state.answer,
    }
