"""The kit: all that an interviewer's device needs to work with no network."""

from collections import defaultdict
from typing import Literal
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import QuerySet
from pydantic import Field

from elicitation.fieldwork.models import Reservation
from elicitation.fieldwork.queries.briefing import OwnPart, SharedPart, own_part, shared_part
from elicitation.fieldwork.queries.cases import contact_of
from elicitation.fieldwork.queries.dispositions import disposed_cases
from elicitation.fieldwork.queries.places import Board, Places, count_places
from elicitation.fieldwork.quotas import Condition, screening_questions
from elicitation.fieldwork.signatures import sign_going_live
from elicitation.frozen import Frozen
from elicitation.interviews.models import Admission, Interview, LoggedEvent
from elicitation.interviews.queries.languages import WordedLanguage, worded_languages
from elicitation.procedures.events import Event
from elicitation.procedures.screening.question import ScreeningQuestion
from elicitation.protocols.plan import Plan
from elicitation.studies.models import Study
from elicitation.studies.queries import (
    INTERVIEWS,
    Published,
    current_version,
    published,
    studies_of,
)

MAX_TO_RESUME = 50


class KitPlaces(Frozen):
    label: str
    target: int | None
    complete: int
    in_progress: int
    needed: int | None = Field(description="Null for no limit.")


class KitCell(KitPlaces):
    when: tuple[Condition, ...] = Field(description="Someone is in the cell if all these hold.")


class KitQuota(Frozen):
    name: str
    enforced: bool
    cells: list[KitCell]


class KitVersion(Frozen):
    briefing: SharedPart = Field(description="Without its words, which each language brings.")
    languages: list[WordedLanguage]
    screening: dict[str, ScreeningQuestion]
    quotas: list[KitQuota]


class KitInterview(Frozen):
    version: str
    case: UUID | None
    briefing: OwnPart


class KitCase(Frozen):
    id: UUID
    reference: str
    disposition: str
    contact: dict[str, str]


class StudyKit(Frozen):
    slug: str
    title: str
    test: bool
    signed_live: str = Field(description="Goes with each attempt. Empty in test mode.")
    intake: str
    version: str = Field(description="The key in `versions` on which new interviews start.")
    versions: dict[str, KitVersion]
    overall: KitPlaces
    cases: list[KitCase]
    resume: list[KitInterview]
    reserved: list[KitInterview]


class Kit(Frozen):
    format: Literal[1] = 1
    owner: str
    username: str
    csrf_token: str
    studies: list[StudyKit]
    forget: list[UUID] = Field(description="This interviewer's withdrawn interviews.")
    lacking: list[UUID] = Field(
        default=[], description="What the device reported as sent, and must send again."
    )


def studies_to_interview_in(user: User) -> list[tuple[Study, Published]]:
    studies = studies_of(user).filter(role__in=INTERVIEWS).order_by("title", "pk")  # type: ignore[misc]
    return [(study, version) for study in studies if (version := current_version(study))]


def usable_reservations(study: Study, version: Published) -> QuerySet[Reservation]:
    """Older ones are no longer handed out, but stay valid: a device may have begun them."""
    usable = study.reservations.filter(version=version.id, live=study.live)
    return usable if study.intake == Study.Intake.OPEN else usable.none()


def interview_from(reservation: Reservation) -> Interview:
    """Not yet saved."""
    screens = any(step["kind"] == "admission" for step in reservation.plan["steps"])
    copied = ("id", "study", "version_id", "live", "interviewer", "code", "seed", "plan")
    return Interview(
        **{name: getattr(reservation, name) for name in copied},
        mode=Interview.Mode.GUIDED,
        language=published(reservation.version_id).protocol.language,
        admission=Admission.PENDING if screens else Admission.ADMITTED,
        from_kit=True,
        started_at=reservation.reserved_at,
    )


def kit_for(user: User, device: UUID | None, csrf_token: str) -> Kit:
    own = Interview.objects.filter(interviewer=user, mode=Interview.Mode.GUIDED)
    return Kit(
        owner=str(user.pk),
        username=user.get_username(),
        csrf_token=csrf_token,
        studies=[
            _study_kit(study, version, user, device, own.filter(study=study, live=study.live))
            for study, version in studies_to_interview_in(user)
        ],
        forget=list(own.filter(status=Interview.Status.WITHDRAWN).values_list("pk", flat=True)),
    )


def _study_kit(
    study: Study, version: Published, user: User, device: UUID | None, own: QuerySet[Interview]
) -> StudyKit:
    unfinished = own.filter(status=Interview.Status.IN_PROGRESS)
    unfinished = unfinished.select_related("entry__case", "study", "interviewer")
    resume = list(unfinished.order_by("-started_at")[:MAX_TO_RESUME])
    logs: dict[UUID, list[Event]] = defaultdict(list)
    events = LoggedEvent.objects.filter(interview__in=resume).order_by("seq")
    for interview_id, *row in events.values_list("interview", *Event._fields):
        logs[interview_id].append(Event._make(row))
    reserved = usable_reservations(study, version).filter(interviewer=user)
    stock = reserved.filter(device=device) if device else reserved.none()
    cases = disposed_cases(study, live=study.live).filter(interviewer=user)
    board = count_places(study, live=study.live)

    def packed(interview: Interview, case: UUID | None) -> KitInterview:
        number, log = published(interview.version_id).number, logs[interview.pk]
        return KitInterview(version=str(number), case=case, briefing=own_part(interview, log))

    begun = [packed(x, x.entry.case_id if hasattr(x, "entry") else None) for x in resume]
    stock = stock.select_related("interviewer").order_by("number")
    ready = [packed(interview_from(each), None) for each in stock]
    plans: dict[str, list[Plan]] = defaultdict(list)
    for each in (*begun, *ready):
        plans[each.version].append(each.briefing.plan)

    return StudyKit(
        slug=study.slug,
        title=study.title,
        test=not study.live,
        signed_live=sign_going_live(study) if study.live else "",
        intake=study.intake,
        version=str(version.number),
        versions={
            str(each.number): _version(study, each, board, plans[str(each.number)])
            for each in map(published, {version.id, *(x.version_id for x in resume)})
        },
        overall=_places(board.overall),
        cases=[
            KitCase(
                id=case.pk,
                reference=case.reference,
                disposition="withdrawn" if vars(case)["withdrawn"] else vars(case)["disposition"],
                contact=contact_of(case),
            )
            for case in cases.select_related("contact").order_by("reference")
        ],
        resume=begun,
        reserved=ready,
    )


def _places(places: Places) -> KitPlaces:
    return KitPlaces(**{name: getattr(places, name) for name in KitPlaces.model_fields})


def _version(study: Study, version: Published, board: Board, plans: list[Plan]) -> KitVersion:
    quotas = []
    for quota in board.quotas:
        rule = quota.rule
        pairs = zip(quota.cells, quota.cells_in(version.id).conditions, strict=True)
        cells = [KitCell(**dict(_places(cell)), when=when) for cell, when in pairs]
        quotas.append(KitQuota(name=rule.name, enforced=rule.enforced, cells=cells))
    return KitVersion(
        briefing=shared_part(study, version, plans).model_copy(update={"wording": {}, "text": {}}),
        languages=list(worded_languages(version.id).values()),
        screening={name: x.for_plan() for name, x in screening_questions(version.protocol).items()},
        quotas=quotas,
    )
