"""Working out a result, storing it, and thinning those before it."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta

from django.db import Error, transaction
from django.db.models import F, Q, QuerySet

from elicitation.errors import InputError
from scoring.methods.fitting import FitError
from scoring.results.contents.data import StudyData
from scoring.results.contents.fits import sample_fields
from scoring.results.contents.stored import ResultFields
from scoring.results.models import Analysis, Job, RefitState, Result, Snapshot
from scoring.results.work import settings_for

KEPT_FOR = timedelta(days=30)
FAULT = "Chanceboard met a fault of its own here. No answer is lost; the worker's log has details."

logger = logging.getLogger(__name__)


def work_out(
    analysis: Analysis,
    kind: int,
    *,
    live: bool,
    data: StudyData,
    at: datetime,
    work: Callable[[], ResultFields],
) -> Result:
    """An unsaved result with the fields that `work` gives, or with the reason that it failed."""
    try:
        fields = work()
        for name, value in fields.items():
            # What JSON cannot hold must fail this result alone, not the write of them all.
            Result._meta.get_field(name).get_prep_value(value)  # type: ignore[union-attr]
    except FitError as error:
        fields = sample_fields(error.excluded, error.flow, data) | {"error": str(error)}
    except InputError as error:
        fields = {"error": str(error)}
    except Error:
        raise
    except Exception:
        logger.exception("Analysis %s failed", analysis.pk)
        fields = {"error": FAULT}
    return Result(
        analysis=analysis,
        live=live,
        kind=kind,
        taken_at=at,
        digest=data.digest,
        settings=settings_for(analysis, kind),
        **fields,
    )


def store_result(result: Result) -> None:
    """The caller holds `lock_results`. The last good result outlives any that fail."""
    result.save()
    others = Result.objects.filter(analysis=result.analysis, live=result.live, kind=result.kind)
    last_good = others.filter(error="").order_by("-pk").values("pk")[:1]
    prune_history(others.exclude(pk__in=last_good), result)


def prune_history(rows: QuerySet[Result] | QuerySet[Snapshot], newest: Result | Snapshot) -> None:
    """Leave the last of each day, for KEPT_FOR."""
    today = newest.taken_at.replace(hour=0, minute=0, second=0, microsecond=0)
    spent = Q(taken_at__gte=today) | Q(taken_at__lt=today - KEPT_FOR)
    rows.filter(spent).exclude(pk=newest.pk).delete()


def lock_results(study_id: int, *, live: bool) -> None:
    """Storing, erasing and publishing take turns. The lock lasts until the transaction ends.

    So work either is stored first, and is then erased, or sees that there has been an erasure.
    """
    list(Analysis.objects.filter(study=study_id).select_for_update(no_key=True))
    RefitState.objects.select_for_update().get_or_create(study_id=study_id, live=live)


@transaction.atomic
def erase_results(*, study_id: int, live: bool) -> None:
    """An earlier result may hold the own function of someone who has since been erased."""
    lock_results(study_id, live=live)
    Result.objects.filter(analysis__study=study_id, live=live).delete()
    Job.objects.filter(analysis__study=study_id, live=live).update(done="")
    Snapshot.objects.filter(study=study_id, live=live).delete()
    # What stopped the refits may be an import that has just been undone.
    states = RefitState.objects.filter(study=study_id, live=live)
    states.update(erasures=F("erasures") + 1, stopped="", attempts=0)
    tell_pages(study_id, live=live)


def tell_pages(study_id: int, *, live: bool) -> None:
    RefitState.objects.filter(study=study_id, live=live).update(version=F("version") + 1)


def back_off(attempts: int) -> timedelta:
    """Set before the work begins, so that work which kills its worker cannot loop either."""
    return timedelta(seconds=min(2 ** min(attempts, 10), 300))
