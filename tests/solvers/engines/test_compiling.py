"""A kernel of the test's own, in a fresh process, with a cache that works and with one that does not."""

import subprocess
import sys
from pathlib import Path

import pytest

from support import posix_only

pytestmark = pytest.mark.usefixtures("scratch")
SOURCE = """
import logging
from fsep_solvers.engines.compiling import kernel

logging.basicConfig(level=logging.INFO, format="%(message)s")

@kernel
def double(x):
    return 2 * x

assert double(21) == 42
"""


@pytest.fixture
def run(monkeypatch):
    Path("own.py").write_text(SOURCE)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return lambda: subprocess.run([sys.executable, "own.py"], capture_output=True, text=True, check=True).stderr


def test_a_kernel_is_compiled_once_and_again_if_its_cache_is_damaged(run):
    assert "only once" in run() and run() == ""
    for path in Path("__pycache__").glob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert "only once" in run() and run() == ""


@posix_only
def test_with_no_writable_folder_it_is_compiled_in_memory(run, monkeypatch):
    Path("__pycache__").touch()  # Not even root can make a folder where a file is.
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(Path("__pycache__").resolve()))
    assert "in memory" in run()
