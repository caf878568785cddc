"""`serve` as real processes. A start takes seconds, so one test follows a whole story."""

import signal
import socket
import sys
from pathlib import Path

import httpx
import psutil
import pytest

from chanceboard.hosting.local.folder import DataFolder
from chanceboard.hosting.local.processes import is_alive, label_of
from tests.support.server import COMMAND, SIGN_IN, free_port, run, wait_for
from tests.support.studies import query

HEALTHY = {"down": [], "database": "ok", "broker": "ok", "worker": "ok"}
READ_KEPT = (
    "from django.db import connection as c; print(c.cursor().execute('TABLE kept').fetchone())"
)
MANAGE = [sys.executable, Path(__file__).parents[4] / "manage.py"]


def family(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def assert_refused(done, words):
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_every_part_answers_once_the_address_is_printed(server):
    assert server.link.startswith(f"{server.url}/")
    assert server.health() == HEALTHY
    assert server.part("respondents") is None


def test_a_second_server_on_the_same_data_is_refused_and_harms_nothing(server):
    before = server.part("database"), server.part("web")
    assert_refused(server.cli("serve", "--port", free_port()), f"{server.data} at {server.url}")
    assert (server.part("database"), server.part("web")) == before


def test_a_busy_port_is_refused_even_if_its_owner_would_share_it(tmp_path):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as busy:
        port = busy.getsockname()[1]
        done = run(*COMMAND, "serve", "--data", tmp_path, "--port", port)
    assert_refused(done, f"Port {port} is already in use")
    assert not (tmp_path / "postgres").exists()


def test_a_live_task_does_not_wait_for_the_slow_worker(server):
    slow = server.part("slow-worker")
    slow.suspend()
    try:
        output = server.python("""
            import time
            from django.db import connection
            from django.utils import timezone
            from chanceboard.hosting.operations.models import Heartbeat
            from chanceboard.hosting.operations.tasks import heartbeat

            heartbeat.apply_async(queue="slow")
            sent = timezone.now()
            heartbeat.delay()
            while not Heartbeat.objects.filter(received__gt=sent).exists():
                time.sleep(0.05)
            with connection.cursor() as cursor:
                cursor.execute("SELECT count(*) > 0 FROM pgmq.q_slow")
                print(*cursor.fetchone())
        """)
    finally:
        slow.resume()
    assert output == "True\n"


def stop_leaves_nothing(server, number):
    running = family(server)
    server.process.send_signal(number)
    assert server.process.wait(60) == 0
    wait_for(lambda: not any(map(is_alive, running)), 10)
    assert "Traceback" not in server.output


def test_a_server_outlives_an_early_stop_killed_parts_and_its_own_kill(start_server, tmp_path):
    """tests/deployment kills the database, while people answer."""
    closed = tmp_path / "closed to others"
    closed.mkdir(mode=0o700)
    server = start_server(data=closed / ("long näme " * 20).strip() / "data", wait=False)
    wait_for((server.data / "postgres.new/PG_VERSION").exists)
    stop_leaves_nothing(server, signal.SIGTERM)

    server.start()
    seen = family(server)
    killed = {
        name: server.part(name) for name in ("web", "live-worker", "slow-worker", "scheduler")
    }
    for process in killed.values():
        process.kill()
    wait_for(lambda: all(server.part(name) not in (None, old) for name, old in killed.items()))
    query(server, "DELETE FROM operations_heartbeat")
    wait_for(lambda: server.health() == HEALTHY)
    query(server, "CREATE TABLE kept AS SELECT 'still here' AS words")

    orphans = family(server)
    server.process.kill()
    server.process.wait()
    assert any(map(is_alive, orphans))
    assert "WARNING" not in server.output
    old_url, server.port = server.url, free_port()
    server.start()
    warning = f"no longer at {old_url}. It is now at {server.url}."
    assert warning in server.output
    cookie = dict([server.python(SIGN_IN).split()])
    assert warning in httpx.get(server.url, cookies=cookie, trust_env=False).text
    assert not list(filter(is_alive, [*seen, *orphans]))
    assert server.health() == HEALTHY

    stop_leaves_nothing(server, signal.SIGINT)
    assert not list(Path("/tmp").glob(f"{label_of(server.data)}*"))
    assert closed.stat().st_mode & 0o777 == 0o700
    with pytest.raises(AssertionError, match="No server is running"):
        server.python("")
    assert "still here" in run(*MANAGE, "shell", "-c", READ_KEPT, "--data", server.data).stdout
    assert not (server.data / "postgres/postmaster.pid").exists()
    assert_refused(server.cli("demo", "--port", server.port), "holds real studies")


def test_a_loopback_server_refuses_other_host_names(server):
    def status(host):
        return httpx.get(
            f"{server.url}/healthz", headers={"Host": host}, trust_env=False
        ).status_code

    assert (status("localhost"), status("elsewhere.example")) == (200, 400)


def test_manage_py_uses_the_running_server_or_the_one_in_the_environment(server):
    url = DataFolder(server.data).announced().database_url
    command = (*MANAGE, "showmigrations", "operations", "--skip-checks")
    by_folder, by_url = (
        run(*command, "--data", server.data),
        run(*command, env={"DATABASE_URL": url}),
    )
    assert "[X] 0001_initial" in by_folder.stdout
    assert by_url.stdout == by_folder.stdout
