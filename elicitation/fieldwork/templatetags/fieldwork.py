"""Filters and small charts for the pages of fieldwork. A chart stands beside its numbers."""

from typing import Any

from django import template
from django.contrib.auth.models import User
from django.db.models import QuerySet

from elicitation.fieldwork.models import Disposition
from elicitation.fieldwork.queries.dispositions import disposed_interviews
from elicitation.fieldwork.queries.places import Places
from elicitation.fieldwork.queries.quality import InterviewerGroup
from elicitation.fieldwork.queries.recovery import after_restore, lost_studies
from elicitation.fieldwork.summary import BATCH, HEAPS, Summary
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.languages import WordedLanguage, worded_languages
from elicitation.studies.models import Study
from elicitation.studies.queries import Access, current_version

register = template.Library()

_MOST_DOTS = 200


@register.filter
def offered_languages(study: Study) -> list[WordedLanguage]:
    """None at all until a protocol is published."""
    version = current_version(study)
    return list(worded_languages(version.id).values()) if version else []


@register.inclusion_tag("fieldwork/parts/after_restore.html")
def restore_notices(access: Access) -> dict[str, Any]:
    return {"slug": access.study.slug, "found": access.administers and after_restore(access)}


@register.simple_tag
def studies_lost_to_a_restore(user: User) -> list[tuple[str, int]]:
    return lost_studies() if user.is_superuser else []


@register.filter
def percent(share: float | None, places: int = 0) -> str:
    return "–" if share is None else f"{share:.{places}%}"


@register.filter
def disposition(name: str) -> str:
    return Disposition(name).label


@register.filter
def disposition_of(interview: Interview) -> str:
    """A long list brings its dispositions with it, which saves a query for each row."""
    if known := vars(interview).get("disposition"):
        return str(known)
    disposed: QuerySet[Any] = disposed_interviews(interview.study, live=interview.live)
    return str(disposed.values_list("disposition", flat=True).get(pk=interview.pk))


@register.inclusion_tag("fieldwork/charts/filling.html")
def filling(places: Places) -> dict[str, str]:
    whole = max(places.target or 0, places.complete + places.in_progress, 1)
    return {
        "complete": percent(places.complete / whole, 2),
        "held": percent((places.complete + places.in_progress) / whole, 2),
    }


@register.inclusion_tag("fieldwork/charts/beside.html")
def beside(places: Places, cells: list[Places]) -> dict[str, str | None]:
    """The sample's share as a bar, and the population's as a mark across it."""
    whole = 1.05 * max(max(cell.sample or 0, cell.expected or 0) for cell in cells) or 1
    return {
        "sample": percent((places.sample or 0) / whole, 2),
        "population": None if places.expected is None else percent(places.expected / whole, 2),
    }


@register.inclusion_tag("fieldwork/charts/histogram.html")
def histogram(summary: Summary, axis: bool = False) -> dict[str, Any]:
    counts = summary.histogram
    tallest, heaps = max(counts) or 1, {round((heap + 1) * 20) for heap in HEAPS}
    bars = [
        (i, f"{100 - 100 * count / tallest:.1f}", f"{100 * count / tallest:.1f}", i in heaps)
        for i, count in enumerate(counts)
        if count
    ]
    return {"bars": bars, "axis": axis}


@register.inclusion_tag("fieldwork/charts/timeline.html")
def timeline(group: InterviewerGroup) -> dict[str, Any]:
    """How long each of the latest interviews took, with a line between one person's batches."""
    skipped = max(0, len(group.interviews) - _MOST_DOTS)
    shown = group.interviews[skipped:]
    minutes = [each.measures.elapsed_ms / 60_000 for each in shown]
    top = 10 * (int(max(minutes) / 10) + 1)
    slots = max(len(shown), BATCH)
    dots = [
        (percent((i + 0.5) / slots, 2), percent(1 - taken / top, 2), bool(each.measures.flags))
        for i, (each, taken) in enumerate(zip(shown, minutes, strict=True))
    ]
    edges = (i for i in range(1, len(shown)) if group.key and shown[i].batch != shown[i - 1].batch)
    return {
        "dots": dots,
        "top": top,
        "middle": top // 2,
        "edges": [percent(i / slots, 2) for i in edges],
        "first": skipped + 1,
        "last": skipped + slots,
    }
