"""A device's unsent work, as it is uploaded and as a rescue file holds it."""

import json
from typing import IO, Annotated, Literal
from uuid import UUID

from pydantic import AwareDatetime, Field, SkipValidation, ValidationError

from elicitation.errors import InputError, explain
from elicitation.frozen import Frozen
from elicitation.procedures.events import SentEvent

MAX_RESCUE_BYTES = 20_000_000

Recordable = Literal["not-reached", "refused", "ineligible", "over-quota", "broke-off"]
_Owner = Annotated[str, Field(pattern=r"^[0-9]{0,18}$")]
_Signed = Annotated[str, Field(pattern=r"^[A-Za-z0-9_.:-]*$")]
_Reference = Annotated[
    str,
    Field(
        max_length=200,
        pattern=r"^[^\x00]*$",
        description="The case's own, in case a restore has lost the case.",
    ),
]


class Upload(Frozen):
    """An interview's events, with what its device settled without the server."""

    events: list[SkipValidation[SentEvent]]
    admission: Literal["admitted", "ineligible", "over-quota"] | None = None
    language: str | None = None
    case: UUID | None = None
    case_reference: _Reference = ""
    started_at: AwareDatetime | None = None


class SignedUpload(Upload):
    """The two signed texts are those of its briefing, and let the server recreate it."""

    signed_copy: _Signed = ""
    signed_protocol: _Signed = ""


class SentAttempt(Frozen):
    id: UUID = Field(description="Made on the device, so that sending twice is harmless.")
    case: UUID | None = Field(default=None, description="Null for someone who is on no list.")
    case_reference: _Reference = ""
    disposition: Recordable
    test: bool = Field(description="As the kit said.")
    signed_live: _Signed = Field(default="", description="As the kit had it.")
    at: AwareDatetime | None = None


class RescuedInterview(SignedUpload):
    id: UUID


class RescuedAttempt(SentAttempt):
    study: str
    owner: _Owner = ""


class RescueFile(Frozen):
    format: Literal[1]
    kind: Literal["chanceboard-rescue"]
    saved_at: AwareDatetime | None = None
    interviews: list[RescuedInterview] = Field(default=[], max_length=2000)
    attempts: list[RescuedAttempt] = Field(default=[], max_length=20_000)


def read_rescue_file(file: IO[bytes], name: str) -> RescueFile:
    content = file.read(MAX_RESCUE_BYTES + 1)
    if len(content) > MAX_RESCUE_BYTES:
        raise InputError(f"{name}: a rescue file is at most {MAX_RESCUE_BYTES // 10**6} MB.")
    advice = "Save it from the tablet again, and upload it without opening it."
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name} is damaged or cut short at {place}. {advice}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{name} is not readable as JSON. {advice}") from None
    if not isinstance(document, dict) or document.get("kind") != "chanceboard-rescue":
        raise InputError(f"{name} is not a rescue file. {advice}")
    if isinstance(found := document.get("format"), int) and found > 1:
        raise InputError(f"{name} is in format {found}, from a newer Chanceboard. Upgrade first.")
    try:
        return RescueFile.model_validate(document)
    except ValidationError as error:
        faults = "\n".join(explain(error).splitlines()[:20])
        raise InputError(f"{name} is not a valid rescue file.\n{faults}") from None
