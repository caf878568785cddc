"""Reading the audit trail."""

from datetime import date

from django.db.models import Q, QuerySet

from elicitation.studies.models import AuditEntry, Study

NOBODY = "(system)"
"""Stands for the command line and the server. No username can hold brackets."""


def audit_trail(
    study: Study | None,
    *,
    who: str = "",
    what: str = "",
    text: str = "",
    since: date | None = None,
    until: date | None = None,
) -> QuerySet[AuditEntry]:
    """Newest first. With no study, it is the site's trail of changes to accounts."""
    entries = AuditEntry.objects.filter(study=study)
    if who:
        entries = entries.filter(Q(by=None) if who == NOBODY else Q(by__username=who))
    if what:
        entries = entries.filter(action=what)
    if text:
        entries = entries.filter(Q(action__icontains=text) | Q(detail__icontains=text))
    if since:
        entries = entries.filter(at__date__gte=since)
    if until:
        entries = entries.filter(at__date__lte=until)
    return entries.select_related("by").order_by("-at", "-pk")


def people_in_trail(study: Study | None) -> list[str]:
    names = audit_trail(study).order_by("by__username").values_list("by__username", flat=True)
    return [name or NOBODY for name in names.distinct()]


def actions_in_trail(study: Study | None) -> list[str]:
    return list(audit_trail(study).order_by("action").values_list("action", flat=True).distinct())
