"""Letting simulated devices into a study."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

import httpx
from django.contrib.auth.models import User

from chanceboard.hosting.local.attach import DATABASE_TROUBLE
from chanceboard.hosting.local.folder import DataFolder
from chanceboard.reconnecting import despite_restarts
from chanceboard.simulator.device import Device
from designer.simulation.screening import Crowd
from designer.simulation.truth import Truth
from elicitation.fieldwork.queries.quotas import current_quotas
from elicitation.studies.actions import issue_token, revoke_token
from elicitation.studies.models import Role, Study, Token

TOKEN_NAME = "Simulated respondents"
TOKEN_DAYS = 7
REVOKING_PATIENCE = 10

logger = logging.getLogger(__name__)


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
    folder: DataFolder | None = None,
) -> Iterator[Device]:
    """Threads may share the device. Its token ends with the block.

    `folder` is that of a local server, which may be restarted meanwhile.
    """
    token = issue_token(
        purpose=Token.Purpose.API,
        lifetime=timedelta(days=TOKEN_DAYS),
        study=study,
        role=role,
        user=user,
        name=TOKEN_NAME,
    )
    crowd = Crowd([(quota.rule, quota.cells_now) for quota in current_quotas(study)], ineligible)
    local = httpx.URL(url).host in ("127.0.0.1", "::1", "localhost")
    try:
        with httpx.Client(
            base_url=url, timeout=30, trust_env=not local, limits=httpx.Limits()
        ) as client:
            yield Device(client, study.slug, token, truth, pause_seconds, crowd)
    finally:
        _revoke(token, folder)


def _revoke(token: str, folder: DataFolder | None) -> None:
    try:
        despite_restarts(
            lambda: revoke_token(secret=token), patience=REVOKING_PATIENCE, folder=folder
        )
    except DATABASE_TROUBLE:
        logger.warning(
            "The database is not answering, so the API token '%s' was not revoked. Nobody holds "
            "it, and it lapses in %s days.",
            TOKEN_NAME,
            TOKEN_DAYS,
        )
