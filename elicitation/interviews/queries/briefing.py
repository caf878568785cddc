"""All that a device needs to run one interview with no further request."""

from typing import Literal
from uuid import UUID

from pydantic import Field

from elicitation.frozen import Frozen
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import log_of
from elicitation.procedures.table import Table
from elicitation.protocols.cards import card_codes
from elicitation.protocols.events import SentEvent, as_sent
from elicitation.protocols.language import standard_wording
from elicitation.protocols.plan import Plan
from elicitation.studies.queries import published
from elicitation.systems.system import System


class Briefing(Frozen):
    id: UUID
    code: str
    mode: str
    test: bool
    simulated: bool
    language: str
    direction: Literal["ltr", "rtl"]
    title: str
    status: str
    system: System
    from_birth: bool
    plan: Plan
    tables: dict[str, Table]
    card_codes: dict[str, str]
    wording: dict[str, str]
    events: list[SentEvent]
    csrf_token: str = ""
    owner: str = Field(default="", description="The id of the staff user asking, if one is.")
    exit_url: str | None = None


def briefing_for(interview: Interview) -> Briefing:
    version = published(interview.version_id)
    protocol = version.protocol
    return Briefing(
        id=interview.pk,
        code=interview.code,
        mode=interview.mode,
        test=not interview.live,
        simulated=interview.simulated,
        language=interview.language,
        direction="ltr",
        title=interview.study.title,
        status=interview.status,
        system=protocol.system,
        from_birth=protocol.from_birth,
        plan=Plan.model_validate(interview.plan),
        tables=dict(version.tables),
        card_codes=card_codes(protocol),
        wording=standard_wording(),
        events=as_sent(log_of(interview)),
    )
