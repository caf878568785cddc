"""A private PostgreSQL for each pytest run, started by the first test that needs a database."""

import tempfile
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    from django.conf import settings

    from chanceboard.hosting.local.postgres import USER, Postgres

    with (
        tempfile.TemporaryDirectory(prefix="test-database-") as folder,
        Postgres(Path(folder, "postgres"), Path(folder, "log"), durable=False) as postgres,
    ):
        settings.DATABASES["default"].update(
            HOST=postgres.host, PORT=postgres.port, USER=USER, PASSWORD=postgres.password
        )
        yield


@pytest.fixture(scope="session")
def django_db_keepdb():
    """The whole cluster is deleted, so there is no need to drop the database first."""
    return True
