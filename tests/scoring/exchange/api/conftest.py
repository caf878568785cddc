from datetime import timedelta

import pytest
from django.test import Client

from elicitation.studies.actions import issue_token
from elicitation.studies.models import Token
from tests.support.transfers import interviewed_study


@pytest.fixture
def study(db):
    return interviewed_study()


@pytest.fixture
def secret_for(study):
    def secret_for(role):
        day = timedelta(days=1)
        return issue_token(purpose=Token.Purpose.API, lifetime=day, study=study, role=role)

    return secret_for


@pytest.fixture
def api(secret_for):
    """`api(path, body=None, role=…, method=…)`. A path with no leading slash is the study's."""

    def api(path, body=None, role="administrator", method=None):
        client = Client(headers={"Authorization": f"Bearer {secret_for(role)}"})
        address = path if path.startswith(("/", "http")) else f"/api/v1/studies/pilot/{path}"
        if body is None:
            return client.generic(method or "GET", address)
        return client.post(address, body, "application/json")

    return api
