"""Give earlier panels their calls to revise, and mend what was wrongly derived from them."""

from collections import defaultdict
from typing import Any

from django.db import migrations


def correct(apps: Any, _: object) -> None:
    valuations = apps.get_model("interviews", "Valuation").objects
    for panel in apps.get_model("panels", "Panel").objects.all():
        discussed = {
            (step["section"], step["state"])
            for plan in panel.seats.values_list("interview__plan", flat=True)
            for step in (plan or {}).get("steps", ())
            if step.get("discussed")
        }
        cards = defaultdict(list)
        for row in valuations.filter(interview__seat__panel=panel).select_related("interview"):
            if (row.section, row.state) in discussed:
                cards[row.section, row.state].append(row)
        for (section, state), rows in cards.items():
            reveal = panel.reveals.filter(section=section, state=state).first()
            if _was_asked(panel, reveal, rows):
                panel.calls_to_revise.get_or_create(section=section, state=state)
            _unflag(rows, showed_nothing=reveal is not None and not reveal.in_time)
        panel.reveals.filter(in_time=[]).delete()
        if cards:
            changes = apps.get_model("studies", "Change").objects
            changes.create(study_id=panel.study_id, live=panel.live)
    _count_only_checks_asked(apps)


def _was_asked(panel: Any, reveal: Any, rows: list[Any]) -> bool:
    """A device logs each decision. On paper, the sheet said that an empty box meant "kept"."""
    if len({row.interview_id for row in rows}) < len(rows):
        return True
    if not all("paper" in row.flags.split(";") for row in rows):
        return False
    has_ended = panel.code_expires_at is None
    if rows[0].occasion == "first":
        has_ended = has_ended or panel.recalled
        has_ended = has_ended or all(row.interview.status == "complete" for row in rows)
    return has_ended or bool(reveal and panel.reveals.filter(pk__gt=reveal.pk).exists())


def _unflag(rows: list[Any], *, showed_nothing: bool) -> None:
    for row in rows:
        flags = row.flags.split(";")
        if "late" in flags and (showed_nothing or "paper" in flags):
            row.flags = ";".join(flag for flag in flags if flag != "late")
            row.save(update_fields=["flags"])


def _count_only_checks_asked(apps: Any) -> None:
    """A comprehension question that a room skipped was counted as asked, and as failed."""
    measurements = apps.get_model("fieldwork", "Measurement").objects
    for each in measurements.filter(interview__seat__isnull=False, figures__checks__gt=0):
        steps = each.interview.plan["steps"]
        failed = [
            answer != steps[step]["question"]["correct"]
            for step, answer in each.interview.answers.values_list("step", "answer")
            if step is not None and steps[step]["kind"] == "comprehension"
        ]
        each.figures |= {"checks": len(failed), "checks_failed": sum(failed)}
        each.save(update_fields=["figures"])


class Migration(migrations.Migration):
    dependencies = [
        ("fieldwork", "0003_erase_reasons_of_the_withdrawn"),
        ("panels", "0003_calls_to_revise"),
    ]

    operations = [migrations.RunPython(correct, migrations.RunPython.noop)]
