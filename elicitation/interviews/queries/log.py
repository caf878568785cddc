"""Reading an interview's log."""

from collections.abc import Iterable

from elicitation.interviews.models import Interview, LoggedEvent
from elicitation.procedures.events import Event, SentEvent
from elicitation.protocols.plan import Plan
from elicitation.protocols.replay import Replay
from elicitation.studies.queries import published


def log_of(interview: Interview) -> list[Event]:
    rows = LoggedEvent.objects.filter(interview=interview).order_by("seq")
    return [Event._make(row) for row in rows.values_list(*Event._fields)]


def kept_aside(interview: Interview) -> list[SentEvent]:
    """The events of its branches, in the order that they came."""
    kept = interview.branch_events.order_by("pk").values_list("sent", flat=True)
    return [SentEvent.model_validate(sent) for sent in kept]


def replay_of(interview: Interview, log: Iterable[Event] = ()) -> Replay:
    return Replay(Plan.model_validate(interview.plan), published(interview.version_id).tables, log)
