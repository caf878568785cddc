from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate

from chanceboard.hosting.operations.acknowledging import free_slots_regardless
from chanceboard.hosting.operations.broker import install_queue
from chanceboard.hosting.operations.pool import retry_briskly


class OperationsConfig(AppConfig):
    name = "chanceboard.hosting.operations"

    def ready(self) -> None:
        # Loaded here and not by the package, because `fit` and `score` run without Django.
        import_module("chanceboard.celery")
        post_migrate.connect(install_queue, sender=self)
        retry_briskly()
        free_slots_regardless()
