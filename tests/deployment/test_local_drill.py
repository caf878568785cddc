"""The short drill for `chanceboard serve`. test_compose.py has the one for separate servers."""

import pytest

from drills import stacks
from drills.faults import Drill


@pytest.mark.starts_servers
def test_no_answer_is_lost_to_a_killed_database_or_a_full_disk(tmp_path):
    disk = tmp_path / "disk"
    with stacks.small_disk(disk, 200) as mounted, stacks.local(tmp_path, disk / "data") as stack:
        drill = Drill(stack, tablets=4)
        try:
            with drill.answering():
                drill.kill("database")
                if mounted:
                    assert set(drill.fill(disk)) == {503}
            drill.audit(tmp_path)
        finally:
            print(stack.logs())
        assert "Traceback" not in stack.server.output
    if not mounted:
        pytest.skip("the rest passed, but mounting a small tmpfs to fill takes root")
