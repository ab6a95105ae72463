import json
import os
import pty
import signal

import pytest

from support import dump, pairs, start

pytestmark = pytest.mark.usefixtures("scratch")


def test_progress_is_live_on_a_terminal():
    ours, theirs = pty.openpty()
    run = start("design", dump("i.json", pairs(30)), "--time-limit", 3600, "--json", stderr=theirs)
    os.close(theirs)  # Then a run that ends without a word is an error here, and not a hang.
    shown = b""
    while b"at least 9" not in shown:
        shown += os.read(ours, 10_000)
    run.send_signal(signal.SIGINT)
    output = run.communicate()[0]
    os.close(ours)
    assert json.loads(output)["status"] == "feasible" and b"\r\x1b[K" in shown
