"""The live refit: from rows in the outbox to a snapshot."""

import logging
from datetime import datetime, timedelta
from functools import partial

from django.db import connection, transaction
from django.db.models.functions import Now

from elicitation.panels.queries.members import membership
from elicitation.studies.models import Change, Study
from scoring.methods.arrays import Json
from scoring.methods.fitting import fit
from scoring.results.actions.analyses import start_analyses
from scoring.results.actions.storing import back_off, store_result, tell_pages, thin, work_out
from scoring.results.contents.answers import describe_answers
from scoring.results.contents.data import StudyData
from scoring.results.contents.fits import fit_fields
from scoring.results.contents.panels import describe_panels
from scoring.results.locks import Lock, claimed
from scoring.results.models import Analysis, Job, Kind, RefitState, Result, Snapshot
from scoring.results.queries.data import consistent_view, study_data
from scoring.results.queries.due import due_refits
from scoring.results.work import basis, settings_for, slow_kinds

_ABANDONED = timedelta(days=1)

logger = logging.getLogger(__name__)


def refit_due_studies() -> None:
    for study_id, live in due_refits():
        try:
            refit(study_id=study_id, live=live)
        except Exception:
            logger.exception("Study %s could not be refitted, and will be tried again", study_id)
            if not connection.in_atomic_block:
                connection.close()


def refit(*, study_id: int, live: bool) -> None:
    """Does nothing if the outbox is empty, or another worker is refitting this study."""
    outbox = Change.objects.filter(study=study_id, live=live)
    with claimed(Lock.STUDY, study_id) as mine:
        if not mine or not outbox.exists():
            return
        state, _ = RefitState.objects.get_or_create(study_id=study_id, live=live)
        states = RefitState.objects.filter(pk=state.pk)
        states.update(attempts=state.attempts + 1, not_before=Now() + back_off(state.attempts))

        with consistent_view() as at:
            seen = list(outbox.values_list("pk", flat=True))
            study = Study.objects.get(pk=study_id)
            data, members = study_data(study, live=live), membership(study, live=live)
        # Read after the outbox, so an edit that is missed here has left a row for next time.
        analyses = _analyses(study, data, at)
        results = [
            work_out(a, Kind.FIT, live=live, data=data, at=at, work=partial(_fit, a, data))
            for a in analyses
            if Kind.FIT not in slow_kinds(a) and not _is_fitted(a, data, live)
        ]
        snapshot = Snapshot(study=study, live=live, taken_at=at, digest=data.digest)
        snapshot.counts = data.counts
        snapshot.answers = describe_answers(data.valuations, members.panels.values())
        options: dict[str, str] = next((each.options for each in analyses if each.listed), {})
        if panels := describe_panels(data.valuations, members, options):
            snapshot.answers["panels"] = panels

        with transaction.atomic():
            remaining = set(study.analyses.select_for_update(no_key=True).all())
            for result in results:
                if result.analysis in remaining:
                    store_result(result)
            for analysis in remaining.intersection(analyses):
                _ask_for_slow_work(analysis, data, live)
            snapshot.save()
            thin(study.snapshots.filter(live=live), snapshot)
            Change.objects.filter(pk__in=seen).delete()
            states.update(attempts=0)
            tell_pages(study_id, live=live)


def _analyses(study: Study, data: StudyData, at: datetime) -> list[Analysis]:
    if not study.analyses.filter(listed=True).exists():
        start_analyses(study=study, valuations=data.valuations)
    study.analyses.filter(listed=False, created_at__lt=at - _ABANDONED).delete()
    return list(study.analyses.all())


def _fit(analysis: Analysis, data: StudyData) -> Json:
    return fit_fields(fit(data.valuations, **settings_for(analysis, Kind.FIT)), data)


def _is_fitted(analysis: Analysis, data: StudyData, live: bool) -> bool:
    fits = Result.objects.filter(analysis=analysis, live=live, kind=Kind.FIT).order_by("pk")
    return fits.values_list("digest", "settings").last() == (
        data.digest,
        settings_for(analysis, Kind.FIT),
    )


def _ask_for_slow_work(analysis: Analysis, data: StudyData, live: bool) -> None:
    kinds = [kind for kind in slow_kinds(analysis) if len(data.valuations) or kind < Kind.CHECKS]
    analysis.jobs.filter(live=live).exclude(kind__in=kinds).delete()
    wanted = {kind: basis(data.digest, settings_for(analysis, kind)) for kind in kinds}
    Job.objects.bulk_create(
        [Job(analysis=analysis, live=live, kind=kind, wanted=wanted[kind]) for kind in kinds],
        update_conflicts=True,
        update_fields=["wanted"],
        unique_fields=["analysis", "live", "kind"],
    )
