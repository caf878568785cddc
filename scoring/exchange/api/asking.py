"""What the routes share: their query parameters, their paging, and how they are described."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, Literal, Self, TypeVar

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from elicitation.frozen import Frozen
from elicitation.studies.api.errors import Failure
from elicitation.studies.models import Study

MOST_A_PAGE = 5000
Mode = Literal["test", "live"]

_Item = TypeVar("_Item")
_Method = TypeVar("_Method", bound=Callable[..., Any])


def mode_of(live: bool) -> Mode:
    return "live" if live else "test"


class Query(Frozen):
    """A misspelt parameter is refused, since ignoring it could give the wrong mode's data."""

    @classmethod
    def of(cls, request: Request) -> Self:
        return cls.model_validate(request.query_params.dict())


class InMode(Query):
    mode: Mode | None = Field(None, description="The study's present mode, if left out.")

    def live(self, study: Study) -> bool:
        return study.live if self.mode is None else self.mode == "live"


class Paging(Query):
    limit: int = Field(100, ge=1, le=MOST_A_PAGE, description="Items on a page.")
    after: str = Field("", max_length=100, pattern=r"^[\w-]*$", description="From `next`.")


class NumberedPaging(Query):
    limit: int = Field(100, ge=1, le=MOST_A_PAGE, description="Items on a page.")
    after: int = Field(0, ge=0, lt=2**53, description="From `next`.")


class ListPage(Frozen, Generic[_Item]):
    items: list[_Item]
    next: str | None = Field(description="The address of the next page, or null on the last.")


def page(
    request: Request,
    paging: Paging | NumberedPaging,
    rows: QuerySet[Any, Any],
    key: str,
    describe: Callable[[list[Any]], Sequence[BaseModel]],
) -> Response:
    """By a unique key, so that a page costs the same wherever it is, and no row comes twice."""
    found = list(rows.filter(**{f"{key}__gt": paging.after}).order_by(key)[: paging.limit + 1])
    shown, onward = found[: paging.limit], None
    if len(found) > len(shown):
        onward = replace_query_param(request.build_absolute_uri(), "after", getattr(shown[-1], key))
    items = [item.model_dump(mode="json") for item in describe(shown)]
    return Response({"items": items, "next": onward})


def reply(body: BaseModel, status: int = 200) -> Response:
    return Response(body.model_dump(mode="json"), status)


def described(
    tag: str,
    name: str,
    responses: dict[int, type[BaseModel] | None],
    *,
    query: type[Query] = Query,
    body: type[BaseModel] | None = None,
) -> Callable[[_Method], _Method]:
    """`name` is the summary, and in snake case what generated clients call the operation."""
    parameters = [
        OpenApiParameter(key, _never_null(schema), description=schema.get("description", ""))
        for key, schema in query.model_json_schema()["properties"].items()
    ]
    words = (word for word in name.lower().split() if word not in ("a", "an", "the"))
    return extend_schema(
        operation_id="_".join(words),
        summary=name,
        tags=[tag],
        parameters=parameters,
        request=body,
        responses={**responses, "4XX": Failure},
    )


def _never_null(schema: dict[str, Any]) -> dict[str, Any]:
    """An address cannot spell null."""
    own: dict[str, Any] = schema.get("anyOf", [schema])[0]
    return {key: value for key, value in own.items() if key not in ("title", "description")}
