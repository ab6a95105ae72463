import errno
import gc
import io
import json
import os
import signal
import sys
from unittest.mock import Mock

import pytest

import fsep
from fsep.cli import main
from fsep.cli.console import Console, answer
from support import as_on_windows, dump, pairs, posix_only, start

pytestmark = pytest.mark.usefixtures("scratch")


@posix_only
def test_progress_is_live_on_a_terminal():
    ours, theirs = os.openpty()
    run = start("design", dump("i.json", pairs(30)), "--time-limit", 3600, "--json", stderr=theirs)
    os.close(theirs)  # Then a run that ends without a word is an error here, and not a hang.
    shown = b""
    while b"at least 9" not in shown:
        shown += os.read(ours, 10_000)
    run.send_signal(signal.SIGINT)
    output = run.communicate()[0]
    os.close(ours)
    assert json.loads(output)["status"] == "feasible" and b"\r\x1b[K" in shown


def test_on_windows_progress_needs_no_escape_sequence(monkeypatch, capsys):
    as_on_windows(monkeypatch, "fsep.cli.console")
    console = Console()
    console.live = True
    console.progress("a line that is longer than the terminal " * 5)
    console.progress("short")
    console.say("ok")
    written = capsys.readouterr().err
    screen = ""
    for part in written.rstrip("\n").split("\r"):
        screen = part + screen[len(part) :]
    assert "\x1b" not in written and screen.rstrip() == "ok" and len(screen) < 80


@pytest.fixture
def windows_process(monkeypatch):
    """Run `main` as the process's own command, with output redirected as on a Western Windows."""
    as_on_windows(monkeypatch, "fsep.cli", "fsep.cli.console")
    handlers = {}
    monkeypatch.setattr(signal, "SIGBREAK", 21, raising=False)
    monkeypatch.setattr(gc, "set_threshold", Mock())
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)

    def run(*args):
        with monkeypatch.context() as patch:
            patch.setattr(signal, "signal", handlers.__setitem__)
            patch.setattr(sys, "argv", ["fsep", *args])
            patch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
            assert main() == 0
            return sys.stdout.buffer.getvalue(), handlers

    return run


def test_on_windows_redirected_labels_survive_and_ctrl_break_interrupts(windows_process, monkeypatch):
    fsep.design({"sets": [[], ["Łucja"]]}).save("d.json")
    output, handlers = windows_process("decode", "d.json", "--positive", "1")
    assert "Infected: Łucja" in output.decode("utf-8")
    with pytest.raises(KeyboardInterrupt):
        handlers[signal.SIGBREAK]()
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert rb"Infected: \u0141ucja" in windows_process("decode", "d.json", "--positive", "1")[0]


def test_on_windows_a_closed_pipe_is_no_error_but_a_full_disk_is(monkeypatch):
    as_on_windows(monkeypatch, "fsep.cli.console")
    with open("out", "wb") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Mock(fileno=file.fileno))
        sys.stdout.write.side_effect = OSError(errno.EINVAL, "Invalid argument")
        answer("text")
        sys.stdout.write.side_effect = OSError(errno.ENOSPC, "No space left on device")
        with pytest.raises(OSError, match="No space"):
            answer("text")
