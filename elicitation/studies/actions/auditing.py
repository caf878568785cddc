from django.contrib.auth.models import User

from elicitation.studies.models import AuditEntry, Study


def audit(*, study: Study | None, by: User | None, action: str, detail: str = "") -> None:
    """The trail is filtered by `action`, so keep it a fixed phrase and put names in `detail`."""
    AuditEntry.objects.create(study=study, by=by, action=action, detail=detail)
