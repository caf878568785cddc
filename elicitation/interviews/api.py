"""How a respondent, who has no account, is known to the API."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension

from elicitation.studies.api.authentication import Bearer

MAX_BATCH = 500
"""The most events, or attempts, in one request."""


class InterviewKey(Bearer):
    """A respondent's key means something only together with the interview in the address."""

    def credential(self, secret: str) -> object:
        return secret


class _KeyScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = InterviewKey
    name = "interview-key"

    def get_security_definition(self, auto_schema: object) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer"}
