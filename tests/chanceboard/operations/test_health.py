import json
from datetime import timedelta

import pytest
from django.utils import timezone

from chanceboard.operations import tasks
from chanceboard.operations.models import Heartbeat
from chanceboard.operations.views import healthz

pytestmark = pytest.mark.django_db


def ask(rf):
    response = healthz(rf.get("/healthz"))
    return response.status_code, json.loads(response.content)["down"]


def test_a_worker_never_heard_from_is_down(rf):
    assert ask(rf) == (503, ["worker"])


def test_a_worker_silent_for_over_ten_seconds_is_down_until_its_next_heartbeat(rf):
    Heartbeat.objects.create(queue="live", received=timezone.now() - timedelta(seconds=11))
    assert ask(rf) == (503, ["worker"])
    tasks.heartbeat()
    assert ask(rf) == (200, [])
