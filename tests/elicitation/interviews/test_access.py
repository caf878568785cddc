from datetime import timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.studies.actions import create_study, issue_token
from elicitation.studies.models import Token
from elicitation.studies.queries import current_version
from tests.support.staff import client_of, member

START = "/api/v1/studies/pilot/interviews"


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def token_for(study, role="interviewer"):
    day = timedelta(days=1)
    return bearer(issue_token(purpose=Token.Purpose.API, lifetime=day, study=study, role=role))


@pytest.mark.parametrize(
    ("role", "page", "export", "start"),
    [
        ("administrator", 200, 200, 201),
        ("analyst", 200, 200, 403),
        ("interviewer", 404, 403, 201),
        ("facilitator", 404, 403, 403),
        (None, 404, 404, 404),
    ],
)
def test_what_others_may_do_with_an_interviewers_work(
    study, interview, send, role, page, export, start
):
    other = client_of(member(study, role, "other"))
    assert other.get(interview.get_absolute_url()).status_code == page
    assert (interview.code in other.get("/studies/pilot/interviews/").text) == (page == 200)
    assert other.get("/studies/pilot/valuations.csv").status_code == export
    assert other.post(START, {}, "application/json").status_code == start
    assert other.get(f"/api/v1/interviews/{interview.pk}").status_code == 404
    assert send([], other).status_code == 404


def test_someone_removed_from_the_study_can_no_longer_conduct(study, send):
    study.members.all().delete()
    assert send([]).status_code == 404


def test_a_key_opens_its_own_interview_until_replaced_or_expired(client, study, interview):
    own = start_interview(study=study, mode="self", by=None)

    def opens(which, key):
        return client.get(f"/api/v1/interviews/{which.pk}", headers=bearer(key)).status_code == 200

    old, key = issue_key(interview=own), issue_key(interview=own)
    assert opens(own, key)
    assert not any((opens(own, old), opens(interview, key), opens(interview, "")))
    assert client.post(START, {}, "application/json", headers=bearer(key)).status_code == 401
    study.interviews.update(key_expires_at=timezone.now())
    assert not opens(own, key)


def test_a_token_is_limited_to_its_study_and_role(client, study):
    other = create_study(slug="other", protocol=current_version(study).protocol, by=None)
    tokens = (token_for(study), token_for(study, "analyst"), token_for(other), bearer("wrong"))
    statuses = [client.post(START, {}, "application/json", headers=t).status_code for t in tokens]
    assert statuses == [201, 403, 404, 401]


def test_a_retried_start_makes_one_interview(client, study):
    body, token = {"id": str(uuid4())}, token_for(study)
    codes = {
        client.post(START, body, "application/json", headers=token).json()["code"] for _ in "12"
    }
    assert [interview.code for interview in study.interviews.all()] == list(codes)


def test_simulated_respondents_are_labelled_and_kept_out_of_live_mode(client, study):
    def start():
        return client.post(START, {"simulated": True}, "application/json", headers=token_for(study))

    assert start().json()["code"].startswith("simulated-")
    study.live = True
    study.save()
    assert "test mode" in start().json()["error"]["message"]


def test_the_target_caps_the_sample(client, study):
    study.target = 1
    study.save()
    responses = [client.post(START, {}, "application/json", headers=token_for(study)) for _ in "12"]
    assert [response.status_code for response in responses] == [201, 409]
    assert responses[1].json()["error"]["code"] == "quota-full"
