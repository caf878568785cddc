import os
import time

import psycopg
import pytest
from django.db import connection
from kombu import Connection
from psycopg_pool import ConnectionPool

from chanceboard.hosting.local.folder import DataFolder
from chanceboard.hosting.operations import probe
from tests.support.server import wait_for


def test_a_pool_full_of_dead_connections_is_cleared_without_long_sleeps(db, monkeypatch, caplog):
    sleeps = []
    monkeypatch.setattr("psycopg_pool.pool.sleep", sleeps.append)
    options = connection.get_connection_params() | {"application_name": "doomed"}
    check = ConnectionPool.check_connection
    with ConnectionPool(kwargs=options, min_size=8, check=check, open=True, timeout=120) as pool:
        pool.wait(120)
        connection.cursor().execute(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity "
            "WHERE application_name = 'doomed'"
        )
        with pool.connection() as fresh:
            assert fresh.execute("SELECT 1").fetchone() == (1,)
    assert len(sleeps) == 8
    assert sum(sleeps) < 0.5
    assert len(caplog.records) < 8


@pytest.mark.parametrize("verdict", ["ack", "reject"])
def test_a_task_that_cannot_be_acknowledged_leaves_room_for_the_next(monkeypatch, verdict):
    def die(*args, **options):
        raise ConnectionError

    with Connection("memory://") as broker:
        queue = broker.SimpleQueue(verdict)
        queue.channel.basic_qos(prefetch_count=1)
        queue.put("task")
        task = queue.get_nowait()
        assert not queue.channel.qos.can_consume()
        monkeypatch.setattr(queue.channel, f"basic_{verdict}", die)
        with pytest.raises(ConnectionError):
            getattr(task, verdict)()
        assert queue.channel.qos.can_consume()


def test_a_worker_in_the_middle_of_a_long_task_is_not_down(server):
    url = DataFolder(server.data).announced().database_url
    held_up = "SELECT 1 FROM pg_locks WHERE relation = 'studies_change'::regclass AND NOT granted"
    with psycopg.connect(url) as holder, psycopg.connect(url, autocommit=True) as watcher:
        # The next sweep cannot end, so no heartbeat message reaches the worker.
        holder.execute("LOCK studies_change")
        wait_for(lambda: watcher.execute(held_up).fetchone())
        watcher.execute("DELETE FROM operations_heartbeat")
        wait_for(lambda: server.health()["worker"] == "ok")


@pytest.mark.parametrize(("age", "healthy"), [(0, True), (31, False)])
def test_a_container_is_healthy_only_with_a_recent_pulse(tmp_path, monkeypatch, age, healthy):
    pulse = tmp_path / "pulse"
    pulse.touch()
    os.utime(pulse, (time.time() - age,) * 2)
    monkeypatch.setenv(probe.HEARTBEAT_FILE, str(pulse))
    assert probe.is_healthy() == healthy
