"""Whose turn it is."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import count

from scoring.workers.assignments import Assignment, Lane

PATIENCE = 1
"""Seconds for which anything waits behind running work. Quick work thus shares one process."""
LONG = 5
"""Seconds that make an assignment a long one."""


class Turns:
    """The owner who was served longest ago goes next. Long work never fills a lane knowingly."""

    def __init__(self) -> None:
        self._waiting: dict[Assignment, None] = {}
        self._served: dict[tuple[Lane, Hashable], int] = {}
        self._turn = count(1)
        self._long: set[Assignment] = set()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def add(self, assignments: Iterable[Assignment]) -> None:
        """One that is already waiting keeps its place."""
        self._waiting.update(dict.fromkeys(assignments))

    def take(self, running: Mapping[Assignment, float]) -> Assignment | None:
        """The next to start, if any may. `running` has the seconds for which each has run."""
        if any(seconds < PATIENCE for seconds in running.values()):
            return None
        ready = [each for each in self._waiting if self._has_place(each, running)]
        if not ready:
            return None
        chosen = min(ready, key=lambda each: self._served.get((each.lane, each.owner), 0))
        del self._waiting[chosen]
        self._served[chosen.lane, chosen.owner] = next(self._turn)
        return chosen

    def note_length(self, assignment: Assignment, seconds: float) -> None:
        if seconds >= LONG:
            self._long.add(assignment)
        else:
            self._long.discard(assignment)

    def _has_place(self, assignment: Assignment, running: Mapping[Assignment, float]) -> bool:
        beside = [each for each in running if each.lane == assignment.lane]
        if any(each.owner == assignment.owner for each in beside):
            return False
        free = assignment.lane.places - len(beside)
        long_ones = sum(each in self._long or running[each] >= LONG for each in beside)
        would_fill = assignment in self._long and long_ones + 1 >= assignment.lane.places
        return free > 0 and not would_fill
