import json
import os
import pty

import pytest

from support import dump, pairs, start

pytestmark = pytest.mark.usefixtures("scratch")


def test_progress_is_live_on_a_terminal():
    ours, theirs = pty.openpty()
    run = start("design", dump("i.json", pairs(30)), "--time-limit", 3, "--json", stderr=theirs)
    assert json.loads(run.communicate(timeout=60)[0])["status"] == "feasible"
    assert b"\r\x1b[K" in (shown := os.read(ours, 10_000)) and b"at least 9" in shown
