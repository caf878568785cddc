"""The wait for a server's start, on a clock of the test's own."""

import os
from types import SimpleNamespace

import pytest

from chanceboard.hosting.local import starting
from elicitation.errors import InputError


class Start:
    """Loads code until `loading` seconds have passed, and answers after `healthy` seconds."""

    def __init__(self, monkeypatch, log):
        self.now, self.told, self.status = 0, [], None
        process = SimpleNamespace(poll=lambda: self.status)
        self.child = SimpleNamespace(name="web", log=log, process=process)
        monkeypatch.setattr(starting, "monotonic", lambda: self.now)
        monkeypatch.setattr(starting, "sleep", lambda _: setattr(self, "now", self.now + 1))
        monkeypatch.setattr(starting, "_is_healthy", lambda _: self.now >= self.healthy)
        monkeypatch.setattr(starting, "_memory_of", lambda _: 100_000 * min(self.now, self.loading))

    def wait(self, *, loading, healthy, **options):
        self.loading, self.healthy = loading, healthy
        address = SimpleNamespace(url="http://127.0.0.1:8000")
        starting.wait_until_healthy(address, [self.child], self.told.append, **options)


@pytest.fixture
def start(monkeypatch, tmp_path):
    (log := tmp_path / "web.log").write_text("Its last words")
    return Start(monkeypatch, log)


@pytest.mark.parametrize(("seconds", "notices"), [(3, 0), (600, 20)])
def test_a_start_may_take_as_long_as_it_makes_progress(start, seconds, notices):
    start.wait(loading=seconds, healthy=seconds)
    assert (start.now, len(start.told)) == (seconds, notices)


def test_a_start_that_is_stuck_ends_with_its_logs(start):
    with pytest.raises(InputError, match=r"(?s)no progress for 120 seconds.*Its last words"):
        start.wait(loading=200, healthy=1000)
    assert start.now == 321


def test_a_process_that_has_died_is_not_waited_for(start):
    start.status = 1
    with pytest.raises(InputError, match="The web process did not start"):
        start.wait(loading=200, healthy=200)
    assert start.now == 0


def test_a_limited_wait_ends_quietly_so_that_the_scheduler_can_start(start):
    start.wait(loading=0, healthy=1000, at_most=5)
    assert (start.now, start.told) == (5, [])


def test_a_real_process_has_its_memory_measured():
    child = SimpleNamespace(process=SimpleNamespace(pid=os.getpid()))
    assert starting._memory_of([child]) > starting.LEAST_GROWTH
