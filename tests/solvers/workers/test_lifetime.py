import contextlib
import ctypes
import subprocess
import sys
from unittest.mock import Mock

import psutil
import pytest

from fsep_solvers.workers.processes import Local
from processes import gone
from support import as_on_windows

JOB, PROCESS = 1 << 40, 1 << 41


@pytest.fixture
def windows(monkeypatch):
    """A mock of kernel32, and the options that the children were started with. The children are real."""
    kernel = Mock(**{"CreateJobObjectW.return_value": JOB, "OpenProcess.return_value": PROCESS})
    started = []
    popen = subprocess.Popen

    def start(command, creationflags, **options):
        started.append(options | {"creationflags": creationflags})
        return popen(command, **options)

    as_on_windows(monkeypatch, "fsep_solvers.workers.lifetime")
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: kernel, raising=False)
    monkeypatch.setattr(subprocess, "Popen", start)
    return kernel, started


def test_on_windows_a_child_has_its_own_group_in_a_job_that_kills_on_close(windows):
    kernel, started = windows
    with contextlib.closing(Local(1)) as executor:
        assert executor.submit("operator:neg", 1).result() == -1
        assert started[0]["creationflags"] == 0x08000200 and "start_new_session" not in started[0]
        kernel.AssignProcessToJobObject.assert_called_once_with(JOB, PROCESS)
        kernel.CloseHandle.assert_called_once_with(PROCESS)
    kernel.CloseHandle.assert_called_with(JOB)
    # On 64-bit Windows JOBOBJECT_EXTENDED_LIMIT_INFORMATION has 144 bytes, and its flags are at byte 16.
    job, kind, limits, size = kernel.SetInformationJobObject.call_args.args
    assert (job, kind, size) == (JOB, 9, 144)
    assert bytes(limits.contents) == bytes(16) + (0x2000).to_bytes(4, "little") + bytes(124)
    assert kernel.CreateJobObjectW.restype is kernel.OpenProcess.restype is ctypes.c_void_p


@pytest.mark.parametrize("refused", ["CreateJobObjectW", "OpenProcess"])
def test_jobs_run_where_windows_refuses_a_job_object(windows, refused):
    kernel, _ = windows
    getattr(kernel, refused).return_value = None
    with contextlib.closing(Local(1)) as executor:
        assert executor.submit("operator:neg", 1).result() == -1
    kernel.AssignProcessToJobObject.assert_not_called()


BUSY_CHILD = """
from fsep_solvers.workers.processes import Local
executor = Local(1, lambda notice: print(notice, flush=True))
job = "import logging, time; logging.getLogger('fsep_solvers').info('busy'); time.sleep(3600)"
executor.submit("builtins:exec", job).result()
"""


@pytest.mark.skipif(sys.platform not in ("linux", "win32"), reason="elsewhere an orphan finishes its job first")
def test_a_busy_child_dies_with_its_parent(scratch):
    with subprocess.Popen([sys.executable, "-c", BUSY_CHILD], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline().strip() == b"busy"
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    assert children and gone(children)
