from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from psycopg_pool.base import AttemptWithBackoff

from chanceboard.operations.broker import install_queue


class OperationsConfig(AppConfig):
    name = "chanceboard.operations"

    def ready(self) -> None:
        # Loaded here and not by the package, because `fit` and `score` run without Django.
        import_module("chanceboard.celery")
        post_migrate.connect(install_queue, sender=self)
        # After PostgreSQL restarts, the pool would sleep 1, 2 and 4 s as it meets each dead
        # connection, and as long between attempts to reconnect. It has no option for this.
        AttemptWithBackoff.INITIAL_DELAY, AttemptWithBackoff.DELAY_BACKOFF = 0.02, 1.25
