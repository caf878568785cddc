"""The warning, on administrators' pages, that a local server has lost an address."""

import os
from pathlib import Path

from django.contrib.auth.models import User
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from chanceboard.hosting.address_changes import (
    ADDRESS_FILE,
    AddressRecord,
    AddressWarning,
    warning_about,
)
from elicitation.studies.queries import may_start_study


def address_record() -> AddressRecord | None:
    """Only `serve` and `demo` keep one, and only on plain HTTP."""
    path = os.environ.get(ADDRESS_FILE)
    return AddressRecord(Path(path)) if path else None


def context(request: HttpRequest) -> dict[str, object]:
    """Lazy, as most of what is rendered is a part of a page that is being polled."""
    return {"address_warning": SimpleLazyObject(lambda: _warning_for(request))}


def _warning_for(request: HttpRequest) -> AddressWarning | None:
    record, user = address_record(), getattr(request, "user", None)
    warning = warning_about(record.read()) if record else None
    return warning if warning and isinstance(user, User) and may_start_study(user) else None
