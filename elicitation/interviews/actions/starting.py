"""Admitting a respondent and dealing their plan."""

import secrets
from collections import Counter
from datetime import timedelta
from uuid import UUID, uuid4

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.interviews.models import SIMULATED_PREFIX, Interview, Tally
from elicitation.protocols.dealing import deal
from elicitation.studies.actions import mark_changed
from elicitation.studies.keys import digest_of, new_secret
from elicitation.studies.models import Study
from elicitation.studies.queries import current_version

KEY_LIFETIME = timedelta(days=90)

# No 0/O or 1/I/L to misread, and no vowels to spell words with.
_CODE_LETTERS = "23456789BCDFGHJKMNPQRSTVWXZ"


class StudyFull(InputError):
    pass


@transaction.atomic
def start_interview(
    *,
    study: Study,
    mode: str,
    by: User | None,
    simulated: bool = False,
    seed: int | None = None,
    interview_id: UUID | None = None,
) -> Interview:
    version = current_version(study)
    if version is None:
        raise InputError("This study has no protocol: it only holds imported valuations.")
    if study.intake != Study.Intake.OPEN:
        raise InputError(f"This study is {study.intake}, so no new interview can start.")
    if study.live and (simulated or seed is not None):
        raise InputError(
            "This study is live. Simulated respondents and set seeds are for test mode."
        )
    # The lock on the tally also lines up entrants, so that the target cannot be overshot.
    tally, _ = Tally.objects.select_for_update().get_or_create(study=study, live=study.live)
    if interview_id and (earlier := Interview.objects.filter(pk=interview_id).first()):
        same = (earlier.study, earlier.interviewer, earlier.mode) == (study, by, mode)
        if not same or earlier.last_event_at:
            raise InputError("That id belongs to another interview.")
        return earlier
    admitted = study.interviews.filter(live=study.live).exclude(status=Interview.Status.DECLINED)
    if study.target is not None and admitted.count() >= study.target:
        raise StudyFull(f"The study has reached its target of {study.target}.")
    seed = secrets.randbits(53) if seed is None else seed
    guided = mode == Interview.Mode.GUIDED
    plan = deal(version.protocol, seed=seed, guided=guided, tally=tally.counts)
    if plan.dealt:
        tally.counts = Counter(tally.counts) + Counter(plan.dealt)
        tally.save(update_fields=["counts"])
    letters = "".join(secrets.choice(_CODE_LETTERS) for _ in range(9))
    mark_changed(study_id=study.pk, live=study.live)
    return Interview.objects.create(
        id=interview_id or uuid4(),
        study=study,
        version_id=version.id,
        code=(SIMULATED_PREFIX if simulated else "R-") + letters,
        mode=mode,
        live=study.live,
        simulated=simulated,
        interviewer=by,
        language=version.protocol.language,
        seed=seed,
        plan=plan.model_dump(mode="json"),
        step_count=len(plan.steps),
    )


def issue_key(*, interview: Interview) -> str:
    """Make the secret that opens an interview without an account. An earlier one stops working."""
    key = new_secret()
    interview.key_digest = digest_of(key)
    interview.key_expires_at = timezone.now() + KEY_LIFETIME
    interview.save(update_fields=["key_digest", "key_expires_at"])
    return key
