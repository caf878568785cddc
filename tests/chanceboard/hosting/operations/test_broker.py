import pytest
from django.db import connection

from chanceboard.hosting.operations.broker import install_queue, release_unfinished_tasks

READ = "SELECT message FROM pgmq.read('slow', 1800, 1)"


def sql(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.description and cursor.fetchall()


@pytest.fixture(autouse=True)
def one_waiting_task(db, settings):
    settings.CELERY_BROKER_URL = "pgmq://"
    install_queue(using="default")
    sql("SELECT pgmq.create('slow'), pgmq.send('slow', '1'::jsonb)")


def test_migrating_again_keeps_waiting_tasks():
    install_queue(using="default")
    assert sql(READ) == [("1",)]


def test_the_queue_of_an_older_client_is_replaced():
    sql("COMMENT ON SCHEMA pgmq IS 'Chanceboard''s queue, pgmq 0.1'")
    install_queue(using="default")
    assert sql("SELECT * FROM pgmq.meta") == []


def test_a_queue_that_somebody_else_installed_is_left_alone():
    sql("COMMENT ON SCHEMA pgmq IS NULL")
    install_queue(using="default")
    assert sql(READ) == [("1",)]


def test_a_task_that_a_stopped_worker_took_is_offered_again():
    assert (sql(READ), sql(READ)) == ([("1",)], [])
    release_unfinished_tasks()
    assert sql(READ) == [("1",)]
