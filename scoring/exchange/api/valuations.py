"""Reading a study's valuations, importing more, and undoing that."""

from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from pydantic import Field, create_model
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.errors import InputError
from elicitation.fieldwork.queries.exports import VALUATION_COLUMNS, exported_valuations
from elicitation.fieldwork.queries.valuations import study_valuations
from elicitation.frozen import Frozen
from elicitation.interviews.actions.importing import import_valuations
from elicitation.interviews.queries.imports import review_import
from elicitation.studies.actions import audit
from elicitation.studies.api.authentication import StudyView
from elicitation.studies.queries import ADMINISTERS, READS_RESULTS
from elicitation.tables.columns import Column, typed_rows
from elicitation.tables.findings import TableError
from elicitation.valuation import ValuationRow
from scoring.exchange.actions.erasing import undo_import
from scoring.exchange.api.asking import (
    InMode,
    ListPage,
    NumberedPaging,
    Query,
    described,
    mode_of,
    page,
    reply,
)
from scoring.tables.valuations import read_valuations

_Text = Annotated[str, Field(max_length=200, pattern=r"^[^\x00]*$")]
_TYPES: dict[str, Any] = {"text": str, "number": float, "integer": int, "boolean": bool}
_NEEDED = ("respondent", "method", "value")


def _about(column: Column) -> str:
    return f"{column.label}. {column.description}".strip()


# Both are made from the export's columns, so that the API and the files cannot drift apart.
_stored: dict[str, Any] = {
    column.name: (_TYPES[column.kind] | None, Field(description=_about(column)))
    for column in VALUATION_COLUMNS
}
_sent: dict[str, Any] = {
    column.name: (kind, Field(description=_about(column)))
    if column.name in _NEEDED
    else (kind | None, Field(None, description=_about(column)))
    for column in VALUATION_COLUMNS
    if column.name in ValuationRow._fields
    for kind in [(_TYPES | {"text": _Text})[column.kind]]
}
StoredValuation = create_model("StoredValuation", __base__=Frozen, **_stored)
SentValuation = create_model("SentValuation", __base__=Frozen, **_sent)


class ValuationPage(ListPage[StoredValuation]):
    pass


class ValuationQuery(InMode, NumberedPaging):
    pass


class NewImport(Frozen):
    name: Annotated[_Text, Field(min_length=1, description="What the list of imports calls it.")]
    valuations: list[SentValuation] = Field(min_length=1)


class Imported(Frozen):
    id: int | None = Field(description="Null if they were here already, and nothing was added.")
    valuations: int = Field(description="How many were added.")
    notes: list[str] = Field(description="What was missing, inferred or surprising.")


class ValuationsView(StudyView):
    roles = READS_RESULTS

    @described("valuations", "List valuations", {200: ValuationPage}, query=ValuationQuery)
    def get(self, request: Request, slug: str) -> Response:
        """In order of arrival, with the columns of the valuations export."""
        query, study = ValuationQuery.of(request), self.access.study
        live = query.live(study)
        if not query.after:
            detail = f"{mode_of(live).capitalize()} valuations, through the API"
            audit(study=study, by=self.access.user, action="Exported data", detail=detail)

        def describe(shown: list[Any]) -> list[Frozen]:
            rows = exported_valuations(study, live=live, only=[row.pk for row in shown])
            return [
                StoredValuation(**dict(zip(_stored, row, strict=True)))
                for row in typed_rows(VALUATION_COLUMNS, rows)
            ]

        keys = study_valuations(study, live=live).values_list("pk", named=True)
        return page(request, query, keys, "pk", describe)


class Imports(StudyView):
    roles = ADMINISTERS

    @described("valuations", "Import valuations", {200: Imported, 201: Imported}, body=NewImport)
    def post(self, request: Request, slug: str) -> Response:
        """Into the study's present mode: all of them, or none. Sending them twice is harmless."""
        import pandas as pd

        Query.of(request)
        sent, study = NewImport.model_validate(request.data), self.access.study
        records = sent.model_dump(exclude_none=True)["valuations"]
        try:
            table = read_valuations(pd.DataFrame(records, dtype=object), study.system)
        except TableError as error:
            raise InputError(str(error).replace("The data frame", sent.name, 1)) from None
        notes = [*table.notes, *review_import(study, table.rows, sent.name)]
        added = import_valuations(study=study, rows=table.rows, name=sent.name, by=self.access.user)
        if added is None:
            return reply(Imported(id=None, valuations=0, notes=notes))
        return reply(Imported(id=added.pk, valuations=added.rows, notes=notes), 201)


class OneImport(StudyView):
    roles = ADMINISTERS

    @described("valuations", "Undo an import", {204: None})
    def delete(self, request: Request, slug: str, import_id: int) -> Response:
        """Its valuations leave the study."""
        Query.of(request)
        source = get_object_or_404(self.access.study.imports, pk=import_id)
        undo_import(source=source, by=self.access.user)
        return Response(status=204)
