"""The Celery application. Its options are the CELERY_ names in the settings."""

import os
from typing import Any

from celery import Celery
from kombu import Connection

from chanceboard.hosting.operations.heartbeat import IdleHeartbeat

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "chanceboard.settings")


class Application(Celery):
    def connection_for_read(self, url: str | None = None, **kwargs: Any) -> Connection:
        # Only workers listen for PostgreSQL's wake-up calls. A sender would never read them,
        # and they would fill the server's notification queue.
        if self.conf.broker_url.startswith("pgmq://"):
            kwargs["transport_options"] = {"use_notify": True}
        return super().connection_for_read(url, **kwargs)


app = Application("chanceboard")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.steps["worker"].add(IdleHeartbeat)
# The "current" application is per thread, and the web server has many.
app.set_default()
