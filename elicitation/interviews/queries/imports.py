"""How a file's valuations stand to those that a study already has."""

import hashlib
from collections.abc import Sequence

from django.db.models import QuerySet

from elicitation.errors import InputError
from elicitation.interviews.models import SIMULATED_PREFIX
from elicitation.studies.models import Study
from elicitation.systems.system import System
from elicitation.tables.cells import quote
from elicitation.valuation import ValuationRow
from elicitation.words import counted


def digest_of_rows(rows: Sequence[ValuationRow]) -> str:
    """A sum of the rows' hashes, so that sorting a file does not make it a new one."""
    hashes = (hashlib.blake2b(repr(tuple(row)).encode(), digest_size=16) for row in rows)
    return f"{sum(int.from_bytes(each.digest()) for each in hashes):x}"


def check_import(study: Study, respondents: set[str], name: str) -> None:
    in_the_field = study.live and study.versions.exists()
    if in_the_field and any(code.startswith(SIMULATED_PREFIX) for code in respondents):
        raise InputError(f"{name} holds simulated respondents, and this study is live.")
    if own := respondents.intersection(study.interviews.values_list("code", flat=True)):
        raise InputError(
            f"{name} holds respondents who were interviewed in this study, such as {min(own)}. "
            "Importing it would count their answers twice."
        )


def review_import(study: Study, rows: Sequence[ValuationRow], name: str) -> list[str]:
    """Cautions for whoever is about to import these rows. Raises if they would be refused."""
    respondents = {row.respondent for row in rows}
    check_import(study, respondents, name)
    earlier = study.valuations.filter(live=study.live, interview=None)
    known = earlier.values_list("respondent", "source__name").distinct()
    if not (shared := {code: file for code, file in known if code in respondents}):
        return []
    alike = study.imports.filter(live=study.live, rows=len(rows))
    if alike and (same := alike.filter(digest=digest_of_rows(rows)).first()):
        return [f"These valuations were imported from {same.name} already. None will be added."]
    code = min(shared)
    return [
        f"Earlier imports have {counted(len(shared), 'respondent')} with the same id, such as "
        f"{quote(code)} in {shared[code]}. Each id counts as one person, with the valuations of "
        "both files. If this file corrects that one, undo that import."
    ]


def study_made_from(
    studies: QuerySet[Study], system: System, rows: Sequence[ValuationRow]
) -> Study | None:
    """One of `studies` that is for analysis only, on this system, and has imported these rows."""
    alike = studies.filter(versions=None, system_document=system.model_dump(mode="json"))
    return alike.filter(imports__digest=digest_of_rows(rows)).first() if alike else None
