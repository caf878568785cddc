"""What must not outlive a withdrawal, a removal or a hand-over."""

from importlib import import_module

import pytest
from django.apps import apps

from elicitation.fieldwork.actions.quality import SET_ASIDE, restore, set_aside
from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.fieldwork.sharing import cookie_names
from scoring.exchange.actions.withdrawing import withdraw
from tests.support.fieldwork import Entrant, call
from tests.support.staff import client_of


def withdraw_under_the_first_release(interview, by):
    interview.status = "withdrawn"
    interview.save()
    migration = "elicitation.fieldwork.migrations.0003_erase_reasons_of_the_withdrawn"
    import_module(migration).erase_reasons(apps, None)


@pytest.mark.parametrize("erase", [withdraw, withdraw_under_the_first_release])
def test_withdrawal_erases_why_someone_was_set_aside(study, interviewer, erase):
    goes, stays = (Entrant(study).finish().interview for _ in "12")
    set_aside(study=study, interviews=[goes.pk], reason="Drunk: slurred", by=interviewer)
    restore(study=study, interviews=[goes.pk], by=None)
    set_aside(study=study, interviews=[goes.pk, stays.pk], reason="Rushed", by=interviewer)
    entries = study.audit.filter(action=SET_ASIDE)
    times = set(entries.values_list("at", "by"))
    erase(interview=goes, by=None)
    details = sorted(entries.values_list("detail", flat=True))
    assert details == sorted([goes.code, goes.code, f"{stays.code}: Rushed"])
    assert set(entries.values_list("at", "by")) == times


@pytest.mark.parametrize("change", ["removed", "made an analyst", "deactivated"])
def test_an_interviewers_key_goes_with_their_role_and_a_respondents_link_does_not(
    study, interviewer, change
):
    guided, alone = (
        start_interview(study=study, mode=x, by=interviewer) for x in ("guided", "self")
    )
    keys = {each: issue_key(interview=each) for each in (guided, alone)}

    def statuses(interview):
        address, key = f"interviews/{interview.pk}", keys[interview]
        asked = [call(address, key), call(f"{address}/events", key, {"events": []})]
        return [each.status_code for each in asked]

    assert statuses(guided) == [200, 200]
    if change == "removed":
        interviewer.memberships.all().delete()
    elif change == "made an analyst":
        interviewer.memberships.update(role="analyst")
    else:
        interviewer.is_active = False
        interviewer.save()
    assert (statuses(guided), statuses(alone)) == ([404, 404], [200, 200])
    assert call(f"interviews/{guided.pk}/withdrawal", keys[guided], {}).status_code == 404


@pytest.mark.parametrize("address", ["/sign-in/", "/sign-in/forgotten/", "/api/v1/docs/"])
def test_no_page_of_a_handed_over_tablet_has_the_staff_header(interviewer, address):
    client = client_of(interviewer)
    assert "Sign out" in client.get(address).text
    client.cookies[cookie_names()["handed"]] = "an interview"
    assert "Sign out" not in client.get(address).text
