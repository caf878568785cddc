import re

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.urls import path
from django.utils import timezone
from rest_framework.response import Response

from chanceboard import urls
from elicitation.studies.api.authentication import StudyView
from elicitation.studies.models import Token
from elicitation.studies.queries import READS_RESULTS
from tests.support.staff import client_of, member

TOKENS = "/studies/pilot/tokens/"


class Asker(StudyView):
    roles = READS_RESULTS

    def get(self, request, slug):
        return Response(self.access.role)


@pytest.fixture(autouse=True)
def _a_route_for_analysts(settings):
    class Routes:
        urlpatterns = (path("api/<slug:slug>", Asker.as_view()), *urls.urlpatterns)

    settings.ROOT_URLCONF = Routes


def make(user, role="analyst"):
    page = client_of(user).post(TOKENS, {"name": f"{user}'s script", "role": role, "days": 30})
    found = re.search(r'id="secret"[^>]*value="([^"]+)', page.text)
    return found and found[1]


def status(secret, slug="pilot"):
    return Client().get(f"/api/{slug}", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_token_is_shown_once_and_reaches_one_study_in_one_role(chief, new_study):
    chief.memberships.create(study=new_study("other"), role="administrator")
    secret = make(chief)
    assert (status(secret), status(secret, "other")) == (200, 404)
    assert status(make(chief, "interviewer")) == 403
    assert secret not in client_of(chief).get(TOKENS).text + str(list(Token.objects.values()))


def test_an_analyst_makes_only_analyst_tokens_and_sees_only_their_own(study, chief):
    ana, chiefs = member(study, "analyst"), make(chief)
    revoke_chiefs = f"{TOKENS}{Token.objects.get().pk}/revoke/"
    assert make(ana, "administrator") is None
    assert status(make(ana)) == 200
    assert "chief" not in client_of(ana).get(TOKENS).text
    assert client_of(ana).post(revoke_chiefs).status_code == 404
    assert status(chiefs) == 200
    client_of(chief).post(revoke_chiefs)
    assert status(chiefs) == 401


@pytest.mark.parametrize(
    "end",
    [
        lambda user: Token.objects.update(expires_at=timezone.now()),
        lambda user: user.memberships.update(role="interviewer"),
        lambda user: user.memberships.all().delete(),
        lambda user: User.objects.update(is_active=False),
    ],
    ids=["expired", "demoted", "removed", "deactivated"],
)
def test_a_token_ends_with_its_time_or_its_makers_role(chief, end):
    secret = make(chief)
    end(chief)
    assert status(secret) == 401


def test_getting_a_role_back_does_not_revive_a_token(study, chief):
    other = member(study, "administrator")
    high, low = make(other, "administrator"), make(other, "analyst")
    for role in ("analyst", "administrator"):
        client_of(chief).post(
            f"/studies/pilot/people/{other.memberships.get().pk}/", {"role": role}
        )
    assert (status(high), status(low)) == (401, 200)
