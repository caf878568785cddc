"""Keeping what is derived from an interview's log in step with it."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from django.db import transaction

from elicitation.interviews.actions.tallying import REVISION, settle_tally
from elicitation.interviews.hooks import hooks
from elicitation.interviews.models import BackgroundAnswer, Interview, Valuation
from elicitation.interviews.queries.log import log_of, replay_of
from elicitation.interviews.rows import as_row, insert, one_row
from elicitation.interviews.signals import valuations_derived
from elicitation.procedures.asking import QuestionStep
from elicitation.procedures.question import Answer
from elicitation.procedures.rows import Derived
from elicitation.procedures.searching import SearchStep
from elicitation.protocols.derivation import derive
from elicitation.protocols.replay import Replay
from elicitation.studies.actions import mark_changed


class Derivation(NamedTuple):
    """What a log amounts to, by step."""

    valuations: Mapping[int, tuple[int, tuple[Derived, ...]]]
    """With the time that the step took."""
    answers: Mapping[int, tuple[QuestionStep, Answer]]
    status: str

    @classmethod
    def of(cls, replay: Replay) -> Self:
        return cls(
            {step: (replay.step_ms[step], rows) for step, rows in derive(replay).items()},
            {
                number: (step, replay.work[number].answer)
                for number, step in enumerate(replay.plan.steps)
                if isinstance(step, QuestionStep) and replay.work[number].done
            },
            replay.status,
        )


def store_derivation(
    *, interview: Interview, replay: Replay, before: Derivation
) -> tuple[str, Derivation]:
    """Write just the steps that differ from `before`. The caller holds the interview's lock.

    Gives the row's new revision, and what the log now amounts to.
    """
    now = Derivation.of(replay)
    if stale := _differing(before.valuations, now.valuations):
        interview.valuations.filter(step__in=stale).delete()
    if fresh := _differing(now.valuations, before.valuations):
        _store(interview, replay, {step: list(now.valuations[step][1]) for step in fresh})
    if stale := _differing(before.answers, now.answers):
        interview.answers.filter(step__in=stale).delete()
    if fresh := _differing(now.answers, before.answers):
        BackgroundAnswer.objects.bulk_create(
            _answer(interview, step, *now.answers[step]) for step in fresh
        )
    if interview.status != Interview.Status.TURNED_AWAY:
        interview.status = replay.status
    written = one_row(
        "UPDATE interviews_interview SET status = %s, steps_done = %s, elapsed_ms = %s, "
        "broke_off = false, last_event_at = statement_timestamp() "
        f"WHERE id = %s RETURNING {REVISION}",
        *(str(interview.status), replay.current, replay.step_ms.total(), interview.pk),
    )
    assert written
    if now.status != before.status:
        settle_tally(interview)
        if now.status == Interview.Status.COMPLETE:
            hooks().completed(interview, replay)
    if now != before:
        mark_changed(study_id=interview.study_id, live=interview.live)
    return written["revision"], now


@transaction.atomic
def rebuild(*, interview: Interview) -> None:
    """Throw away what was derived, and derive it again from the log."""
    locked = Interview.objects.select_for_update(no_key=True).get(pk=interview.pk)
    if locked.status == Interview.Status.WITHDRAWN:
        return
    locked.valuations.all().delete()
    locked.answers.all().delete()
    replay = replay_of(locked, log_of(locked))
    store_derivation(interview=locked, replay=replay, before=Derivation({}, {}, ""))
    locked.save(update_fields=["last_event_at", "broke_off"])


def derive_again(*, interview: Interview, step: int) -> None:
    """For when a panel changes what it adds to a step. The caller holds the interview's lock."""
    replay = replay_of(interview, log_of(interview))
    interview.valuations.filter(step=step).delete()
    if rows := derive(replay).get(step):
        _store(interview, replay, {step: list(rows)})


def _store(interview: Interview, replay: Replay, rows: dict[int, list[Derived]]) -> None:
    valuations_derived.send(Interview, interview=interview, replay=replay, rows=rows)
    made = (_valuation(interview, replay, row) for own in rows.values() for row in own)
    insert(Valuation, [as_row(each) for each in made])


def _differing(these: Mapping[int, object], those: Mapping[int, object]) -> list[int]:
    return [step for step, value in these.items() if those.get(step) != value]


def _valuation(interview: Interview, replay: Replay, row: Derived) -> Valuation:
    step = replay.plan.steps[row.step]
    guide = interview.interviewer if interview.mode == Interview.Mode.GUIDED else None
    return Valuation(
        study_id=interview.study_id,
        live=interview.live,
        interview=interview,
        respondent=interview.code,
        interviewer=guide.get_username() if guide else "",
        section=step.section,
        side=replay.plan.offer_side if isinstance(step, SearchStep) else "",
        elapsed_ms=replay.step_ms[row.step],
        **row._asdict() | {"flags": ";".join(row.flags)},
    )


def _answer(
    interview: Interview, number: int, step: QuestionStep, answer: Answer
) -> BackgroundAnswer:
    question = step.question
    return BackgroundAnswer(
        interview=interview,
        step=number,
        name=question.name,
        type=question.type,
        answer=answer,
        wording=question.wording_of(answer),
    )
