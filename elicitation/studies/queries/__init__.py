"""Reading studies and their people. These are the queries that other apps call."""

from elicitation.studies.queries.access import (
    ADMINISTERS,
    ANY_ROLE,
    FACILITATES,
    INTERVIEWS,
    READS_RESULTS,
    Access,
    access_to,
    may_start_study,
    studies_of,
    study_named,
    valid_token,
)
from elicitation.studies.queries.history import history_of, unclear_caution, unclear_version
from elicitation.studies.queries.versions import Published, current_version, published

__all__ = [
    "ADMINISTERS",
    "ANY_ROLE",
    "FACILITATES",
    "INTERVIEWS",
    "READS_RESULTS",
    "Access",
    "Published",
    "access_to",
    "current_version",
    "history_of",
    "may_start_study",
    "published",
    "studies_of",
    "study_named",
    "unclear_caution",
    "unclear_version",
    "valid_token",
]
