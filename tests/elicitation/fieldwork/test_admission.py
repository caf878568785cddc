from datetime import timedelta

import pytest
from django.utils import timezone

from elicitation.errors import InputError
from elicitation.fieldwork.actions.cases import break_off
from elicitation.fieldwork.actions.quality import restore, set_aside
from elicitation.fieldwork.actions.quotas import set_target
from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.fieldwork.queries import raking_weights
from elicitation.fieldwork.queries.places import count_places
from elicitation.fieldwork.queries.valuations import study_valuations
from elicitation.interviews.models import Tally
from elicitation.interviews.queries.log import replay_of
from elicitation.studies.actions import create_study, go_live, publish
from scoring.exchange.actions.withdrawing import withdraw
from tests.support.fieldwork import (
    AGE,
    ANOTHER,
    GAMBLE,
    MALE,
    SEX,
    Entrant,
    call,
    finished,
    quota_on,
    screened,
)
from tests.support.sittings import CONSENT, Sitting, protocol


@pytest.fixture
def one_woman(study):
    return quota_on(study, "sex", basis="counts", amounts=(1, 2, None))


def dealt(study):
    return sum(Tally.objects.get(study=study).counts.values())


def test_nobody_is_turned_away_until_every_question_is_answered(study):
    interview = start_interview(study=study, mode="self", by=None)
    address, key = f"interviews/{interview.pk}", issue_key(interview=interview)
    sent = screened(Sitting(replay_of(interview)), age=17).sent
    assert call(f"{address}/events", key, {"events": sent[:2]}).json()["admission"] == "pending"
    reply = call(f"{address}/events", key, {"events": sent}).json()
    ended = {"status": "turned-away", "admission": "ineligible", "redirect_url": None}
    assert reply == {"stored": 3} | ended
    assert call(address, key).json().items() >= ended.items()


def test_a_full_cell_turns_away_its_own_people_only(study, one_woman):
    sexes = (1, 1, MALE, ANOTHER, ANOTHER, None)
    admissions = [Entrant(study, sex=sex).admission for sex in sexes]
    assert admissions == ["admitted", "over-quota", *["admitted"] * 4]
    overall, (quota,) = count_places(study, live=False)
    assert [(cell.in_progress, cell.needed) for cell in quota.cells] == [(1, 0), (1, 1), (2, None)]
    assert (overall.in_progress, quota.in_no_cell, dealt(study)) == (5, 1, 5)


def test_there_must_be_room_overall_and_in_every_quota(study):
    set_target(study=study, target=3, idle_minutes=60, by=None)
    quota_on(study, "age", basis="counts", amounts=(1, 5))
    quota_on(study, "age", "sex", basis="counts", amounts=(5, 5, 5, 1, 5, 5))
    people = ((44, 1), (18, MALE), (45, 1), (80, 1), (80, MALE), (80, MALE))
    assert [Entrant(study, *x).admission == "admitted" for x in people] == [1, 0, 1, 0, 1, 0]


def test_a_quota_that_is_not_enforced_turns_nobody_away(study):
    quota_on(study, "sex", basis="counts", amounts=(0, 1, 1), enforced=False)
    assert Entrant(study).admission == "admitted"


@pytest.mark.parametrize(("move", "code"), [("undo", "illegal"), ("confirm", "not-admitted")])
def test_someone_turned_away_can_go_neither_back_nor_on(study, move, code):
    entrant = Entrant(study, age=17)
    entrant.sitting.do(move)
    stored, status, refusal = entrant.sync()
    assert (stored, status, refusal.code) == (3, "turned-away", code)
    assert (entrant.interview.status, dealt(study)) == ("turned-away", 0)


def test_an_admitted_person_cannot_change_the_answers_that_got_them_in(study):
    entrant = Entrant(study)
    entrant.sitting.do("undo")
    assert "cannot be undone" in entrant.sync().refusal.message


def test_sending_the_whole_interview_at_once_does_not_slip_past_a_full_cell(study, one_woman):
    Entrant(study)
    interview = start_interview(study=study, mode="self", by=None)
    events = finished(screened(Sitting(replay_of(interview)))).sent
    reply = call(
        f"interviews/{interview.pk}/events", issue_key(interview=interview), {"events": events}
    )
    assert (reply.status_code, reply.json()["admission"]) == (409, "over-quota")
    assert not study.valuations.exists()


def go_idle(study, interview):
    study.interviews.update(last_event_at=timezone.now() - timedelta(minutes=121))


@pytest.mark.parametrize(
    "abandon",
    [
        go_idle,
        lambda study, interview: break_off(interviews=[interview.pk]),
        lambda study, interview: withdraw(interview=interview, by=None),
        lambda study, x: set_aside(study=study, interviews=[x.pk], reason="Rushed", by=None),
    ],
)
def test_a_place_is_held_until_it_is_abandoned(study, one_woman, abandon):
    first = Entrant(study)
    study.interviews.update(last_event_at=timezone.now() - timedelta(minutes=119))
    assert Entrant(study).admission == "over-quota"
    abandon(study, first.interview)
    assert Entrant(study).admission == "admitted"


def test_someone_who_comes_back_is_never_thrown_out(study, one_woman):
    first = Entrant(study)
    go_idle(study, first.interview)
    Entrant(study).finish()
    first.finish()
    women = count_places(study, live=False).quotas[0].cells[0]
    assert (women.complete, women.surplus) == (2, 1)


def test_test_and_live_mode_count_apart(study, one_woman):
    Entrant(study).finish()
    go_live(study=study, by=None)
    assert [Entrant(study).admission for _ in "12"] == ["admitted", "over-quota"]


def test_declining_frees_the_place_taken_at_the_start(db):
    study = create_study(slug="s", protocol=protocol(CONSENT, GAMBLE), target=1, by=None)
    first = start_interview(study=study, mode="self", by=None)
    with pytest.raises(InputError, match="target of 1"):
        start_interview(study=study, mode="self", by=None)
    events = Sitting(replay_of(first)).do("answer", answer=False).sent
    call(f"interviews/{first.pk}/events", issue_key(interview=first), {"events": events})
    assert dealt(study) == 0
    assert start_interview(study=study, mode="self", by=None).admission == "admitted"


def test_reordering_the_options_in_a_new_version_keeps_people_in_their_cells(study, one_woman):
    Entrant(study)
    swapped = {"kind": "screening", "questions": [AGE, SEX | {"options": ["Male", "Female", "X"]}]}
    publish(study=study, protocol=protocol(CONSENT, swapped, GAMBLE), by=None)
    admissions = [Entrant(study, sex=n).admission for n in (2, 1, 3)]
    assert admissions == ["over-quota", "admitted", "admitted"]
    cells = count_places(study, live=False).quotas[0].cells
    held = {cell.label: cell.in_progress for cell in cells}
    assert held == {"Female": 1, "Male": 1, "Another": 0, "X": 1}


def test_an_interview_starts_only_in_a_language_on_offer(study):
    assert start_interview(study=study, mode="self", by=None, language="fr").language == "fr"
    with pytest.raises(InputError, match="Choose from en, fr"):
        start_interview(study=study, mode="self", by=None, language="de")


def test_setting_aside_leaves_fits_and_weights_and_can_be_undone(study):
    study.changes.all().delete()
    quota_on(study, "sex", amounts=(50, 50, None))
    assert study.changes.exists()
    people = [Entrant(study, sex=sex).finish().interview for sex in (1, 1, 1, MALE)]

    def weights():
        found = raking_weights(study, live=False)
        assert set(found) == {row.respondent for row in study_valuations(study, live=False)}
        return [found.get(each.code) for each in people]

    assert weights() == pytest.approx([2 / 3, 2 / 3, 2 / 3, 2])
    study.changes.all().delete()
    set_aside(study=study, interviews=[people[0].pk], reason="Rushed", by=None)
    assert (weights(), dealt(study)) == (pytest.approx([None, 0.75, 0.75, 1.5]), 3)
    assert study.changes.exists()
    assert study.audit.latest("pk").detail == f"{people[0].code}: Rushed"
    restore(study=study, interviews=[each.pk for each in people], by=None)
    assert (weights(), dealt(study)) == (pytest.approx([2 / 3, 2 / 3, 2 / 3, 2]), 4)


def test_an_ordinary_sync_asks_nothing_of_fieldwork(study, one_woman, django_assert_num_queries):
    entrant = Entrant(study)
    key, address = (
        issue_key(interview=entrant.interview),
        f"interviews/{entrant.interview.pk}/events",
    )
    call(address, key, {"events": entrant.sitting.do("confirm").sent})
    # One finds and locks, and one stores, between a savepoint and its release.
    with django_assert_num_queries(4):
        assert (
            call(address, key, {"events": entrant.sitting.choose("accept").sent}).json()["stored"]
            == 5
        )
