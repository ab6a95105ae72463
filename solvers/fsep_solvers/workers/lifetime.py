"""How a child process is kept from Ctrl-C, which is for the parent to handle, and how it ends with its parent."""

from __future__ import annotations

import ctypes
import signal
import sys
from ctypes import c_int, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from typing import Any

# From the Windows API.
CREATE_NEW_PROCESS_GROUP = 0x200
CREATE_NO_WINDOW = 0x8000000
PROCESS_TERMINATE = 0x1
PROCESS_SET_QUOTA = 0x100
JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9
# From Linux.
PR_SET_PDEATHSIG = 1


class _BasicLimits(ctypes.Structure):
    _fields_ = (
        ("PerProcessUserTimeLimit", c_int64),
        ("PerJobUserTimeLimit", c_int64),
        ("LimitFlags", c_uint32),
        ("MinimumWorkingSetSize", c_size_t),
        ("MaximumWorkingSetSize", c_size_t),
        ("ActiveProcessLimit", c_uint32),
        ("Affinity", c_size_t),
        ("PriorityClass", c_uint32),
        ("SchedulingClass", c_uint32),
    )


class _ExtendedLimits(ctypes.Structure):
    _fields_ = (
        ("BasicLimitInformation", _BasicLimits),
        ("IoInfo", c_uint64 * 6),
        ("ProcessMemoryLimit", c_size_t),
        ("JobMemoryLimit", c_size_t),
        ("PeakProcessMemoryUsed", c_size_t),
        ("PeakJobMemoryUsed", c_size_t),
    )


def detached() -> dict[str, Any]:
    """The options of `Popen` for a child that the keyboard does not reach."""
    if sys.platform == "win32":
        # Windows ignores `start_new_session`. A new group is deaf to Ctrl-C, and a hidden console to Ctrl-Break.
        return {"creationflags": CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW}
    return {"start_new_session": True}


def die_with_parent() -> None:
    """On Linux the child itself asks for this. It holds even in the middle of a job."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def _kernel() -> Any:
    """Windows's process functions. Handles are pointers, which ctypes would cut to 32 bits unless told."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = c_void_p
        kernel.CreateJobObjectW.argtypes = (c_void_p, c_void_p)
        kernel.OpenProcess.argtypes = (c_uint32, c_int, c_uint32)
        kernel.SetInformationJobObject.argtypes = (c_void_p, c_int, c_void_p, c_uint32)
        kernel.AssignProcessToJobObject.argtypes = (c_void_p, c_void_p)
        kernel.CloseHandle.argtypes = (c_void_p,)
        return kernel
    return None


class JobObject:
    """On Windows the parent arranges it: a job object's processes are killed when its last handle is closed.

    The system closes that handle however the parent ends. Where Windows refuses a step, and on other systems, this
    does nothing: an orphan then ends after its current job, when it finds its input closed.
    """

    def __init__(self) -> None:
        self.kernel = _kernel()
        self.handle: int | None = None

    def _create(self) -> int | None:
        handle: int | None = self.kernel.CreateJobObjectW(None, None)
        if handle:
            limits = _ExtendedLimits()
            limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
            self.kernel.SetInformationJobObject(
                handle, JOB_OBJECT_EXTENDED_LIMIT_INFORMATION, ctypes.pointer(limits), ctypes.sizeof(limits)
            )
        return handle

    def add(self, pid: int) -> None:
        if self.kernel is None:
            return
        self.handle = self.handle or self._create()
        if self.handle and (process := self.kernel.OpenProcess(PROCESS_SET_QUOTA | PROCESS_TERMINATE, False, pid)):
            self.kernel.AssignProcessToJobObject(self.handle, process)
            self.kernel.CloseHandle(process)

    def close(self) -> None:
        if self.handle:
            self.kernel.CloseHandle(self.handle)
            self.handle = None
