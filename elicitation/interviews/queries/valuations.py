"""A study's table of valuations. Fits and exports both start from `study_valuations`."""

from collections.abc import Iterator

from django.db.models import QuerySet

from elicitation.interviews.models import Valuation
from elicitation.studies.models import Study
from elicitation.valuation import ValuationRow


def study_valuations(study: Study, *, live: bool) -> QuerySet[Valuation]:
    """Without those of interviews that have been set aside."""
    set_aside = study.interviews.exclude(set_aside_reason="")
    return study.valuations.filter(live=live).exclude(interview__in=set_aside).order_by("pk")


def valuation_rows(study: Study, *, live: bool) -> Iterator[ValuationRow]:
    """In order of arrival."""
    rows = study_valuations(study, live=live).values_list(*ValuationRow._fields)
    for *fields, flags in rows.iterator(chunk_size=20_000):
        yield ValuationRow._make((*fields, tuple(flags.split(";")) if flags else ()))
