"""Letting simulated devices into a study."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

import httpx
from django.contrib.auth.models import User

from chanceboard.simulator.device import Device
from chanceboard.simulator.screening import Crowd
from chanceboard.simulator.truth import Truth
from elicitation.studies.actions import issue_token, revoke_token
from elicitation.studies.models import Role, Study, Token


@contextmanager
def device_for(
    study: Study,
    url: str,
    truth: Truth,
    pause_seconds: float = 0,
    *,
    ineligible: float = 0,
    user: User | None = None,
    role: Role = Role.INTERVIEWER,
) -> Iterator[Device]:
    """Threads may share the device. Its token ends with the block."""
    token = issue_token(
        purpose=Token.Purpose.API,
        lifetime=timedelta(days=7),
        study=study,
        role=role,
        user=user,
        name="Simulated respondents",
    )
    crowd = Crowd([quota.rule for quota in study.quotas.all()], ineligible)
    local = httpx.URL(url).host in ("127.0.0.1", "::1", "localhost")
    try:
        with httpx.Client(
            base_url=url, timeout=30, trust_env=not local, limits=httpx.Limits()
        ) as client:
            yield Device(client, study.slug, token, truth, pause_seconds, crowd)
    finally:
        revoke_token(secret=token)
