from uuid import uuid4

import pytest
from django.apps import apps
from django.utils import timezone

from elicitation.fieldwork.actions.cases import add_cases, record_attempts
from elicitation.fieldwork.actions.quality import set_aside
from elicitation.fieldwork.models import Attempt, Entry
from elicitation.fieldwork.queries.dispositions import count_dispositions, outcomes
from elicitation.fieldwork.queries.places import count_places
from elicitation.fieldwork.queries.valuations import study_valuations
from elicitation.fieldwork.sample_list import Listed
from elicitation.fieldwork.unsent import SentAttempt
from scoring.exchange.actions.withdrawing import withdraw
from tests.elicitation.fieldwork.test_batches import UPGRADE
from tests.support.fieldwork import Entrant

CASES = "/studies/pilot/fieldwork/cases/"


def of_case(case, **answers):
    entrant = Entrant(case.study, by=case.interviewer, **answers)
    Entry.objects.create(interview=entrant.interview, live=False, case=case)
    return entrant


def half_done(case):
    entrant = of_case(case)
    entrant.sitting.do("confirm").choose("accept", "refuse", "same")
    entrant.sync()
    return entrant


def record(case, outcome, at=None):
    sent = SentAttempt(id=uuid4(), case=case.pk, disposition=outcome, test=True, at=at)
    record_attempts(study=case.study, attempts=[sent], by=None)


def standing(study):
    """The person's disposition, the places held and the valuations that count."""
    [outcome] = count_dispositions(study, live=False)
    places = count_places(study, live=False).overall
    return (
        outcome,
        places.complete + places.in_progress,
        study_valuations(study, live=False).count(),
    )


@pytest.mark.parametrize(
    ("outcome", "valuations"),
    [("refused", 0), ("ineligible", 0), ("over-quota", 0), ("broke-off", 1), ("not-reached", 1)],
)
def test_an_outcome_overtakes_an_unfinished_interview_until_it_goes_on(
    study, case, administrator, outcome, valuations
):
    entrant = half_done(case)
    said = administrator.post(f"{CASES}{case.pk}/attempt/", {"disposition": outcome}, follow=True)
    assert standing(study) == (outcome, 0, valuations)
    assert ("no longer count" in said.text) == (not valuations)
    entrant.sitting.do("confirm")
    entrant.sync()
    assert standing(study) == ("complete", 1, 1)


def test_the_last_outcome_stands_in_whatever_order_they_arrive(study, case):
    before = timezone.now()
    half_done(case)
    record(case, "refused", at=before)
    assert standing(study) == ("in-progress", 1, 1)
    earlier = timezone.now()
    record(case, "refused")
    record(case, "broke-off")
    record(case, "ineligible", at=earlier)
    assert standing(study) == ("broke-off", 0, 1)


def test_an_outcome_that_changes_nothing_says_so(study, case, administrator):
    set_aside(study=study, interviews=[of_case(case).finish().interview.pk], reason="x", by=None)
    said = administrator.post(f"{CASES}{case.pk}/attempt/", {"disposition": "refused"}, follow=True)
    assert "The case still counts as set aside." in said.text


def test_a_case_is_complete_though_a_later_interview_is_set_aside(study, case):
    of_case(case).finish()
    set_aside(study=study, interviews=[of_case(case).finish().interview.pk], reason="x", by=None)
    assert standing(study) == ("complete", 1, 1)


def test_an_upgrade_names_outcomes_that_did_nothing_and_drops_no_valuation(study, case):
    interview = half_done(case).interview
    Attempt.objects.create(study=study, live=False, case=case, disposition="refused")
    UPGRADE.apply_outcomes(apps, None)
    assert standing(study) == ("in-progress", 1, 1)
    assert study.audit.latest("pk").detail.endswith(interview.code)
    interview.valuations.all().delete()
    UPGRADE.apply_outcomes(apps, None)
    assert standing(study) == ("refused", 0, 0)


def test_someone_who_was_not_wanted_stays_out_of_the_rate_if_they_withdraw(study):
    study.target = 1
    study.save()
    Entrant(study).finish()
    for turned_away in (Entrant(study), Entrant(study, age=17)):
        withdraw(interview=turned_away.interview, by=None)
    assert count_dispositions(study, live=False) == {
        "complete": 1,
        "over-quota": 1,
        "ineligible": 1,
    }
    assert outcomes(study, live=False)[1] == 1


@pytest.mark.parametrize("how", ["removed", "made an analyst", "switched off"])
def test_open_cases_of_someone_who_has_gone_are_offered_for_reassignment(
    study, case, interviewer, administrator, how
):
    [closed] = add_cases(study=study, listed=[Listed("008", interviewer.pk, {})], by=None)
    record(closed, "refused")
    assert "to-reassign" not in administrator.get(CASES).text
    membership = study.members.filter(user=interviewer)
    if how == "removed":
        membership.delete()
    elif how == "made an analyst":
        membership.update(role="analyst")
    else:
        interviewer.is_active = False
        interviewer.save()
    assert "1 open case is assigned to someone" in administrator.get(CASES).text
    for whose in ("(gone)", "(nobody)"):
        assert list(administrator.get(CASES, {"whose": whose}).context["page"]) == [case]
    to = study.members.get(role="administrator").user
    form = {"do": "assign", "all": "on", "interviewer": to.username}
    administrator.post(f"{CASES}change/?whose=(gone)", form)
    assert [x.interviewer for x in study.cases.order_by("reference")] == [to, interviewer]
