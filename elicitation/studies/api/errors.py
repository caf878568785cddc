"""Every API error is `{"error": {"code": …, "message": …}}`."""

from typing import Any

from django.core import exceptions as django_exceptions
from django.http import Http404
from pydantic import Field, ValidationError
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from elicitation.errors import InputError, explain
from elicitation.frozen import Frozen
from elicitation.studies.api.parsing import TOO_DEEP


class Problem(Frozen):
    code: str = Field(description="A stable word for programs to test.")
    message: str
    seq: int | None = Field(default=None, description="The refused event, where there is one.")


class Failure(Frozen):
    error: Problem
    stored: int | None = Field(default=None, description="On a sync, the length of the stored log.")


_CODES = {
    "not_authenticated": "not-signed-in",
    "authentication_failed": "not-signed-in",
    "parse_error": "malformed",
    "permission_denied": "forbidden",
}


def failure(status: int, problem: Problem, stored: int | None = None) -> Response:
    return Response(Failure(error=problem, stored=stored).model_dump(exclude_none=True), status)


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    match error:
        case ValidationError():
            return failure(400, Problem(code="malformed", message=explain(error)))
        case InputError():
            return failure(422, Problem(code="invalid", message=str(error)))
        case RecursionError():
            return failure(400, Problem(code="malformed", message=TOO_DEEP))
        case django_exceptions.RequestDataTooBig():
            return failure(413, Problem(code="too-large", message="The request is too large."))
        case Http404():
            error = exceptions.NotFound(*error.args)
        case django_exceptions.PermissionDenied():
            error = exceptions.PermissionDenied(*error.args)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        code = str(getattr(error.detail, "code", error.default_code))
        problem = Problem(code=_CODES.get(code, code.replace("_", "-")), message=str(error.detail))
        response.data = Failure(error=problem).model_dump(exclude_none=True)
    return response
