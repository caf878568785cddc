import json
import sys
from datetime import timedelta
from urllib.parse import quote

import pytest
from django.utils import timezone

from chanceboard.hosting.operations import tasks
from chanceboard.hosting.operations.models import Heartbeat
from chanceboard.hosting.operations.views import healthz
from tests.support.server import run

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


def test_an_unreachable_database_and_broker_are_named_and_sending_gives_up(tmp_path):
    code = """if True:
        import django
        from django.conf import settings
        settings.DATABASES["default"]["OPTIONS"]["pool"]["timeout"] = 0.2
        settings.CELERY_BROKER_TRANSPORT_OPTIONS["pool_timeout"] = 0.2
        django.setup()
        from django.test import RequestFactory
        from kombu.exceptions import OperationalError
        from chanceboard.hosting.operations import tasks, views
        response = views.healthz(RequestFactory().get("/healthz"))
        print(response.status_code, response.content.decode())
        try:
            tasks.heartbeat.delay()
        except OperationalError:
            print("not sent")
    """
    env = {
        "DJANGO_SETTINGS_MODULE": "chanceboard.settings",
        "DATABASE_URL": f"postgresql://me@/none?host={quote(str(tmp_path))}",
    }
    done = run(sys.executable, "-c", code, env=env, timeout=60)
    assert done.stdout.startswith('503 {"down": ["database", "broker"]'), done.stderr
    assert done.stdout.endswith("not sent\n"), done.stderr
