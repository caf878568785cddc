import subprocess
import sys

import psutil
import pytest

from chanceboard.hosting.local.processes import end, is_alive
from tests.support.server import wait_for

END_FIRST_THREAD = """
import ctypes, threading, time
threading.Thread(target=time.sleep, args=[60]).start()
ctypes.CDLL(None).pthread_exit(None)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux calls such a process a zombie")
def test_a_process_lives_until_its_last_thread_has_ended():
    with subprocess.Popen([sys.executable, "-c", END_FIRST_THREAD]) as child:
        process = psutil.Process(child.pid)
        wait_for(lambda: process.status() == psutil.STATUS_ZOMBIE)
        assert is_alive(process)
        end([process])
        assert process.num_threads() == 1
        assert not is_alive(process)
