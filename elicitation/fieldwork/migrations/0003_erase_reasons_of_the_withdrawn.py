"""Withdrawal erases why someone was set aside. This does so for those who withdrew earlier."""

from typing import Any

from django.db import migrations


def erase_reasons(apps: Any, _: object) -> None:
    entries = apps.get_model("studies", "AuditEntry").objects
    withdrawn = apps.get_model("interviews", "Interview").objects.filter(status="withdrawn")
    for entry in entries.filter(action="Set interviews aside").order_by("pk"):
        named, _, reason = entry.detail.partition(": ")
        codes = named.split(", ")
        gone = set(
            withdrawn.filter(study=entry.study_id, code__in=codes).values_list("code", flat=True)
        )
        if not (gone and reason):
            continue
        kept = ", ".join(code for code in codes if code not in gone)
        details = [f"{kept}: {reason}"] if kept else []
        details.append(", ".join(sorted(gone)))
        entries.filter(pk=entry.pk).delete()
        for number, detail in zip((entry.pk, None), details, strict=False):
            same = {name: getattr(entry, name) for name in ("study_id", "by_id", "action", "at")}
            entries.create(pk=number, detail=detail, **same)


class Migration(migrations.Migration):
    dependencies = (
        ("fieldwork", "0002_recovery"),
        ("interviews", "0005_recovery"),
        ("studies", "0005_recovery"),
    )

    operations = (migrations.RunPython(erase_reasons, migrations.RunPython.noop),)
