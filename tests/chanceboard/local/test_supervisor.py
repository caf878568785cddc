"""`serve` and `demo` as real processes. A start takes seconds, so each test follows a story."""

import signal
import socket
import sys
from pathlib import Path

import httpx
import psutil
import pytest

from chanceboard.local.processes import is_alive, label_of
from tests.support.server import COMMAND, free_port, run, wait_for

HEALTHY = {"down": [], "database": "ok", "broker": "ok", "worker": "ok"}
ADD_USER = "from django.contrib.auth.models import User; User.objects.create(username='kept')"
LIST_USERS = "from django.contrib.auth.models import User; print(*User.objects.all())"
MANAGE = [sys.executable, Path(__file__).parents[3] / "manage.py"]


def family(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def assert_refused(done, words):
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_every_part_answers_once_the_address_is_printed(server):
    assert server.link.startswith(f"{server.url}/")
    assert server.health() == HEALTHY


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
            from chanceboard.operations.models import Heartbeat
            from chanceboard.operations.tasks import heartbeat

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


def test_each_killed_part_is_restarted_and_ctrl_c_then_stops_all(start_server):
    server = start_server()
    server.python(ADD_USER)
    parts = ["web", "live-worker", "slow-worker", "scheduler"]
    seen = family(server)
    for victims in (parts, ["database"]):
        killed = {name: server.part(name) for name in victims}
        for process in killed.values():
            process.kill()
        for name, process in killed.items():
            wait_for(lambda: server.part(name) not in (None, process))  # noqa: B023
        wait_for(lambda: server.health() == HEALTHY)
        server.python("import chanceboard.operations.actions as a; a.forget_heartbeats()")
        wait_for(lambda: server.health() == HEALTHY)
    assert "kept" in server.python(LIST_USERS)

    seen += family(server)
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(60) == 0
    assert not list(filter(is_alive, seen))
    assert not list(Path("/tmp").glob(f"{label_of(server.data)}*"))
    assert "Traceback" not in server.output


def test_the_next_start_clears_up_after_a_killed_supervisor(start_server, tmp_path):
    closed = tmp_path / "closed to others"
    closed.mkdir(mode=0o700)
    server = start_server(data=closed / ("long näme " * 20).strip() / "data")
    server.python(ADD_USER)
    orphans = family(server)
    server.process.kill()
    server.process.wait()
    assert any(map(is_alive, orphans))

    server.start()
    assert not list(filter(is_alive, orphans))
    assert server.health() == HEALTHY

    running = family(server)
    server.process.terminate()
    assert server.process.wait(60) == 0
    assert not list(filter(is_alive, running))
    assert closed.stat().st_mode & 0o777 == 0o700

    with pytest.raises(AssertionError, match="No server is running"):
        server.python(LIST_USERS)
    assert "kept" in run(*MANAGE, "shell", "-c", LIST_USERS, "--data", server.data).stdout
    assert not (server.data / "postgres/postmaster.pid").exists()
    assert_refused(server.cli("demo", "--port", server.port), "holds real studies")


def test_a_stop_during_the_first_start_leaves_nothing_running(start_server):
    server = start_server(wait=False)
    started = wait_for(
        lambda: (server.data / "postgres.new/PG_VERSION").exists() and family(server)
    )
    server.process.terminate()
    assert server.process.wait(60) == 0
    wait_for(lambda: not any(map(is_alive, started)), 10)
    server.start()
    assert server.health() == HEALTHY


def test_the_demo_runs_respondents_and_keeps_its_cookies_apart(start_server, server):
    demo = start_server("demo")
    assert demo.part("respondents").environ()["CHANCEBOARD_URL"] == demo.url
    assert server.part("respondents") is None
    code = """
        from django.conf import settings as s
        print(s.DEMO, s.SESSION_COOKIE_NAME, s.CSRF_COOKIE_NAME, s.SECRET_KEY)
    """
    ours, theirs = demo.python(code).split(), server.python(code).split()
    assert (ours[0], theirs[0]) == ("True", "False")
    assert len({*ours, *theirs}) == 8


def test_a_loopback_server_refuses_other_host_names(server):
    def status(host):
        return httpx.get(
            f"{server.url}/healthz", headers={"Host": host}, trust_env=False
        ).status_code

    assert (status("localhost"), status("elsewhere.example")) == (200, 400)


def test_manage_py_uses_the_running_server_or_the_one_in_the_environment(server):
    url = server.python("import os; print(os.environ['DATABASE_URL'])").strip()
    by_folder = run(*MANAGE, "showmigrations", "operations", "--data", server.data)
    by_url = run(*MANAGE, "showmigrations", "operations", env={"DATABASE_URL": url})
    assert "[X] 0001_initial" in by_folder.stdout
    assert by_url.stdout == by_folder.stdout
