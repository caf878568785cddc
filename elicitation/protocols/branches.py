"""Branches: runs of events that reached the server after the log had gone on without them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from elicitation.procedures.events import Event, SentEvent

MAX_BRANCHES = 50
"""Each costs a replay of the whole log. A device sends one at a time."""


class Branch(NamedTuple):
    shared: Sequence[Event]
    """The start of the log, which the device had too."""
    own: Sequence[Event]


def branches_in(log: Sequence[Event], aside: Sequence[SentEvent]) -> list[Branch]:
    """The branches whose last events came last in `aside`, each traced back to the log.

    One that lacks an event in between is left out until that event arrives.
    """
    shared_length: dict[UUID | None, int] = {None: 0}
    shared_length |= {event.id: length for length, event in enumerate(log, 1)}
    by_id = {event.id: event for event in aside if event.id not in shared_length}
    children = defaultdict(list)
    for event in by_id.values():
        children[event.previous].append(event)
    reached = [event for event in by_id.values() if event.previous in shared_length]
    for event in reached:  # Grows while it is walked.
        reached.extend(children.get(event.id, ()))
    ends = {event.id for event in reached if event.id not in children}
    branches = []
    for end in [event for event in by_id.values() if event.id in ends][-MAX_BRANCHES:]:
        run = [end]
        while (previous := run[-1].previous) in by_id:
            run.append(by_id[previous])
        own = [event.event() for event in reversed(run)]
        branches.append(Branch(log[: shared_length[previous]], own))
    return branches
