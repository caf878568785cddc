from django.contrib.auth.models import User

from elicitation.studies.models import AuditEntry, Study


def audit(*, study: Study | None, by: User | None, action: str, detail: str = "") -> None:
    """The trail is filtered by `action`, so keep it a fixed phrase and put names in `detail`."""
    AuditEntry.objects.create(study=study, by=by, action=action, detail=detail)


def erase_reasons(*, study_id: int, action: str, code: str) -> None:
    """Take a respondent out of each entry that reads `CODE, CODE: reason`, and enter them bare.

    The others in a batch keep their reason. Who did it, and when, stays for everyone.
    """
    naming = AuditEntry.objects.filter(study=study_id, action=action, detail__contains=code)
    for entry in naming.order_by("pk"):
        named, _, reason = entry.detail.partition(": ")
        codes = named.split(", ")
        if code not in codes or not reason:
            continue
        codes.remove(code)
        details = [f"{', '.join(codes)}: {reason}", code] if codes else [code]
        # No entry can be updated, so one takes the old one's number and its place in the trail.
        AuditEntry.objects.filter(pk=entry.pk).delete()
        for number, detail in zip((entry.pk, None), details, strict=False):
            same = {"study_id": study_id, "by_id": entry.by_id, "action": action, "at": entry.at}
            AuditEntry.objects.create(pk=number, detail=detail, **same)
