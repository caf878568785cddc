"""The valuations that a replayed interview amounts to."""

from collections import defaultdict

from elicitation.procedures.rows import Derived
from elicitation.protocols.replay import Replay


def derive(replay: Replay) -> dict[int, tuple[Derived, ...]]:
    """The valuations of each finished task, by step."""
    flags: dict[tuple[int, str], dict[str, None]] = defaultdict(dict)
    for step, state in zip(replay.steps, replay.work, strict=True):
        for number, card, flag in step.flags_for_others(state):
            flags[number, card][flag] = None
    found = {}
    for number, step in enumerate(replay.steps):
        if rows := step.derive(number, replay):
            found[number] = tuple(
                row._replace(flags=(*row.flags, *more))
                if (more := flags.get((number, row.state)))
                else row
                for row in rows
            )
    return found
