"""Reading an interview's log."""

from collections.abc import Iterable

from elicitation.interviews.models import Interview, LoggedEvent
from elicitation.protocols.events import Event
from elicitation.protocols.plan import Plan
from elicitation.protocols.replay import Replay
from elicitation.studies.queries import published


def log_of(interview: Interview) -> list[Event]:
    rows = LoggedEvent.objects.filter(interview=interview).order_by("seq")
    return [Event._make(row) for row in rows.values_list(*Event._fields)]


def replay_of(interview: Interview, log: Iterable[Event] = ()) -> Replay:
    return Replay(Plan.model_validate(interview.plan), published(interview.version_id).tables, log)
