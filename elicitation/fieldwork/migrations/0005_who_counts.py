"""Brings stored interviews under today's rules for batches, speeding and recorded outcomes.

The rules are copied here, so that a later change to them cannot change what this does.
"""

from collections import Counter, defaultdict
from typing import Any

from django.db import migrations
from django.db.models.functions import Coalesce


def number_batches(apps: Any, _: object) -> None:
    """Each interview stays in the batch where it was last shown: by when it began."""
    measurements = apps.get_model("fieldwork", "Measurement").objects
    rows = measurements.order_by("interview__started_at", "interview__code").values_list(
        "pk", "interview__study", "interview__live", "interview__mode", "interview__interviewer"
    )
    counts: Counter[tuple[int, bool, str]] = Counter()
    batches = defaultdict(list)
    for pk, study, live, mode, interviewer in rows:
        group = (study, live, "self-completed" if mode == "self" else str(interviewer or "unnamed"))
        batches[counts[group] // 10 + 1].append(pk)
        counts[group] += 1
    for number, members in batches.items():
        measurements.filter(pk__in=members).update(batch=number)
    for (study, live, key), count in counts.items():
        apps.get_model("fieldwork", "BatchCount").objects.update_or_create(
            study_id=study, live=live, key=key, defaults={"count": count}
        )


def flag_speeding(apps: Any, _: object) -> None:
    measurements = apps.get_model("fieldwork", "Measurement").objects
    for measurement in measurements.select_related("interview").iterator(chunk_size=200):
        interview, figures = measurement.interview, measurement.figures
        steps = interview.plan["steps"]
        typed = set(interview.events.filter(type="enter").values_list("step", flat=True))
        rows = interview.valuations.values_list("step", "elapsed_ms", "choices")
        done = {step: (taken or 0, choices) for step, taken, choices in rows.order_by("choices")}
        spare_ms: defaultdict[str, int] = defaultdict(int)
        untimed = 0
        for number, (taken_ms, choices) in done.items():
            step = steps[number]
            if step["occasion"] != "first":
                continue
            if number in typed:
                untimed += step["kind"] in ("gamble", "trade-off")
            elif "cards" in step:
                spare_ms[step["kind"]] += taken_ms - 2_000 * len(step["cards"])
            elif choices:
                spare_ms[step["kind"]] += taken_ms - 10_000
        flags = figures["flags"]
        if flags and typed and "trade-off" not in spare_ms:
            # It was answered on paper, so it had no times to judge.
            flags = [flag for flag in flags if flag == "pits-high"]
        if spare_ms:
            raised = ["speeding"] if min(spare_ms.values()) < 0 else []
            flags = raised + [flag for flag in flags or () if flag != "speeding"]
        measurement.figures = figures | {"flags": flags, "untimed": untimed}
        measurement.save(update_fields=["figures"])


def date_settings_aside(apps: Any, _: object) -> None:
    """The audit trail names those who were set aside together. The latest entry is in force."""
    aside = apps.get_model("interviews", "Interview").objects.exclude(set_aside_reason="")
    entries = apps.get_model("studies", "AuditEntry").objects.filter(action="Set interviews aside")
    for entry in entries.order_by("at", "pk"):
        codes = entry.detail.partition(": ")[0].split(", ")
        aside.filter(study=entry.study_id, code__in=codes).update(set_aside_at=entry.at)


def apply_outcomes(apps: Any, _: object) -> None:
    """Attempts that came after the last answer of their case's interview used to do nothing.

    An upgrade takes no valuation out of a study, so those that would lose some are only named.
    """
    attempts = apps.get_model("fieldwork", "Attempt").objects.filter(case__entries__isnull=False)
    interviews = apps.get_model("interviews", "Interview").objects
    not_final = interviews.exclude(status__in=("complete", "withdrawn"))
    not_final = not_final.annotate(active_at=Coalesce("last_event_at", "started_at"))
    left_alone: defaultdict[int, list[str]] = defaultdict(list)
    for last in attempts.order_by("case_id", "live", "-at").distinct("case_id", "live"):
        overtaken = not_final.filter(
            entry__case=last.case_id, live=last.live, active_at__lte=last.at
        )
        if last.disposition in ("refused", "ineligible", "over-quota"):
            valued = overtaken.filter(status="in-progress", valuations__isnull=False)
            left_alone[last.study_id] += set(valued.values_list("code", flat=True))
        overtaken = overtaken.exclude(code__in=left_alone[last.study_id])
        overtaken.update(broke_off=True, recorded_outcome=last.disposition)
    for study, codes in left_alone.items():
        if codes:
            apps.get_model("studies", "AuditEntry").objects.create(
                study_id=study,
                action="Found outcomes that had no effect",
                detail="These unfinished interviews still count, though their cases were recorded "
                "as refused, ineligible or over quota. To leave one out, record that again: "
                f"{', '.join(sorted(codes))}",
            )


def ask_for_refits(apps: Any, _: object) -> None:
    """Stored results hold counts and subgroups that were made by the earlier rules."""
    modes = apps.get_model("interviews", "Interview").objects.values_list("study", "live")
    for study, live in modes.distinct():
        apps.get_model("studies", "Change").objects.create(study_id=study, live=live)


class Migration(migrations.Migration):
    dependencies = (("fieldwork", "0004_batches"), ("interviews", "0006_outcomes"))

    operations = tuple(
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (
            number_batches,
            flag_speeding,
            date_settings_aside,
            apply_outcomes,
            ask_for_refits,
        )
    )
