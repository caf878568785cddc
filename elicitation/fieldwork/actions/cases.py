"""Keeping the sample list, and recording what became of its cases."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.fieldwork.actions.starting import new_code, start_interview
from elicitation.fieldwork.models import Attempt, Case, Contact, Entry
from elicitation.fieldwork.sample_list import MAX_CASES, Listed
from elicitation.fieldwork.signatures import shows_gone_live
from elicitation.fieldwork.unsent import SentAttempt
from elicitation.interviews.models import Interview
from elicitation.studies.actions import audit, mark_changed
from elicitation.studies.models import Study
from elicitation.words import counted


def new_reference() -> str:
    return new_code("C-", 7)


@transaction.atomic
def add_cases(*, study: Study, listed: Sequence[Listed], by: User | None) -> list[Case]:
    """Returns the new ones. A reference that the study already has is left as it is."""
    Study.objects.select_for_update(no_key=True).get(pk=study.pk)
    known = set(study.cases.values_list("reference", flat=True))
    new = {row.reference: row for row in listed if row.reference not in known}
    if len(known) + len(new) > MAX_CASES:
        raise InputError(f"A study holds at most {MAX_CASES:,} cases. It has {len(known):,}.")
    cases = [
        Case(study=study, reference=row.reference, interviewer_id=row.interviewer_id)
        for row in new.values()
    ]
    Case.objects.bulk_create(cases, batch_size=2000)
    details = zip(cases, (row.contact for row in new.values()), strict=True)
    Contact.objects.bulk_create(
        [Contact(case=case, **contact) for case, contact in details if any(contact.values())],
        batch_size=2000,
    )
    if cases:
        audit(study=study, by=by, action="Added cases", detail=counted(len(cases), "case"))
    return cases


@transaction.atomic
def change_case(
    *, case: Case, interviewer: User | None, contact: Mapping[str, str], by: User | None
) -> None:
    case.interviewer = interviewer
    case.save(update_fields=["interviewer"])
    Contact.objects.update_or_create(case=case, defaults=dict(contact))
    audit(study=case.study, by=by, action="Changed a case", detail=case.reference)


@transaction.atomic
def assign_cases(
    *, study: Study, cases: QuerySet[Case], interviewer: User | None, by: User | None
) -> int:
    count = study.cases.filter(pk__in=cases.values("pk")).update(interviewer=interviewer)
    detail = f"{counted(count, 'case')} to {interviewer or 'nobody'}"
    audit(study=study, by=by, action="Assigned cases", detail=detail)
    return count


@transaction.atomic
def erase_contacts(*, study: Study, cases: QuerySet[Case], by: User | None) -> int:
    count, _ = Contact.objects.filter(case__study=study, case__in=cases.values("pk")).delete()
    audit(study=study, by=by, action="Erased contact details", detail=counted(count, "case"))
    return count


@transaction.atomic
def delete_cases(*, study: Study, cases: QuerySet[Case], by: User | None) -> int:
    """A case that was tried in live mode stays, as the response rate counts it."""
    untried = study.cases.filter(pk__in=cases.values("pk"))
    _, deleted = untried.exclude(entries__live=True).exclude(attempts__live=True).delete()
    count = deleted.get(Case._meta.label, 0)
    audit(study=study, by=by, action="Deleted cases", detail=counted(count, "case"))
    return count


@transaction.atomic
def start_for_case(*, case: Case, by: User | None, language: str | None = None) -> Interview:
    """Or resume the interview that this interviewer has under way with the case."""
    study = case.study
    Case.objects.select_for_update(no_key=True).get(pk=case.pk)
    earlier = study.interviews.filter(entry__case=case, live=study.live)
    if earlier.filter(status__in=(Interview.Status.COMPLETE, Interview.Status.WITHDRAWN)).exists():
        raise InputError(f"Case {case.reference} has already taken part.")
    guided = Interview.Mode.GUIDED
    own = earlier.filter(status=Interview.Status.IN_PROGRESS, mode=guided, interviewer=by)
    if under_way := own.first():
        return under_way
    interview = start_interview(study=study, mode=guided, by=by, language=language)
    Entry.objects.create(interview=interview, live=interview.live, case=case)
    return interview


def find_case(
    *, study: Study, case_id: UUID | None, reference: str, live: bool, by: User | None
) -> Case | None:
    """The case that a device worked on, which may have been deleted or lost to a restore since.

    The response rate counts every case that was tried in live mode, so such a one is made again.
    """
    if case_id is None:
        return None
    found = study.cases.filter(pk=case_id).first()
    if found or not reference:
        return found
    if live and study.cases.count() < MAX_CASES:
        again = Case(id=case_id, study=study, reference=reference, interviewer=by)
        Case.objects.bulk_create([again], ignore_conflicts=True)
    return study.cases.filter(reference=reference).first()


@transaction.atomic
def record_attempts(*, study: Study, attempts: Sequence[SentAttempt], by: User | None) -> int:
    """Returns how many were new. One whose case cannot be found or made is passed over."""
    stored = Attempt.objects.filter(pk__in=[each.id for each in attempts])
    seen = set(stored.values_list("pk", flat=True))
    cases = study.cases.in_bulk({each.case for each in attempts if each.case})
    new = []
    for each in attempts:
        if each.id in seen:
            continue
        live = not each.test and (study.live or shows_gone_live(each.signed_live, study))
        case = cases.get(each.case) or find_case(
            study=study, case_id=each.case, reference=each.case_reference, live=live, by=by
        )
        if case or not each.case:
            at = believable(each.at, since=study.created_at)
            outcome = {"id": each.id, "disposition": each.disposition, "at": at}
            new.append(Attempt(**outcome, study=study, live=live, case=case, by=by))
    Attempt.objects.bulk_create(new, ignore_conflicts=True)
    for case_id, live in sorted({(each.case_id, each.live) for each in new if each.case_id}):
        _end_interviews(study, case_id, live=live, new=new)
    return len(new)


def _end_interviews(study: Study, case_id: UUID, *, live: bool, new: Sequence[Attempt]) -> None:
    """A case's last attempt overtakes whatever began before it and was not completed.

    A tablet may send an attempt days late, so it touches no interview that began since.
    """
    last = Attempt.objects.filter(case=case_id, live=live).latest("at")
    if last not in new:
        return
    earlier = study.interviews.filter(entry__case=case_id, live=live, started_at__lte=last.at)
    not_final = earlier.exclude(status__in=(Interview.Status.COMPLETE, Interview.Status.WITHDRAWN))
    if not_final.update(broke_off=True, recorded_outcome=last.disposition):
        mark_changed(study_id=study.pk, live=live)


def break_off(*, interviews: Collection[UUID]) -> None:
    """Free their places at once. Someone who does come back simply goes on."""
    under_way = Interview.objects.filter(pk__in=interviews, status=Interview.Status.IN_PROGRESS)
    under_way.filter(broke_off=False).update(broke_off=True, recorded_outcome="")


def believable(moment: datetime | None, *, since: datetime) -> datetime:
    """A device's clock is believed only where it could be right."""
    now = timezone.now()
    return moment if moment and since <= moment <= now else now
