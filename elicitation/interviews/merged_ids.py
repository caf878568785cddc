"""The ids of merged events, which only the server can make.

Such events pass rules that hold a device back. A device still sends them after a restore, as part
of the log that it was given, so they have to be told from forgeries without a stored copy.
"""

from uuid import UUID

from django.utils.crypto import salted_hmac

from elicitation.procedures.events import MERGED_PREFIX


def merged_id(interview_id: UUID, seq: int, previous: UUID | None, kind: str, step: int) -> UUID:
    signed = f"{interview_id} {seq} {previous} {kind} {step}"
    signature = salted_hmac("merged event", signed, algorithm="sha256").digest()
    return UUID(bytes=(MERGED_PREFIX + signature)[:16])
