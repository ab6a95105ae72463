import re
import signal
import subprocess
import sys
import time

import psutil
import pytest

import fsep
from processes import gone, saved
from support import as_on_windows, dump, pairs, posix_only, start, until

pytestmark = pytest.mark.usefixtures("scratch")


@posix_only
@pytest.mark.parametrize(("sent", "output"), [(signal.SIGINT, []), (signal.SIGTERM, ["-o", "i.design.json"])])
def test_an_interrupt_saves_the_best_design_even_after_a_solver_died(sent, output):
    run = start("design", dump("i.json", pairs(40)), "--time-limit", 3600, "--checkpoint", "c", *output)
    until(lambda: len(saved("c").get("pools", [0] * 40)) < 20)
    psutil.Process(run.pid).children()[0].kill()
    until(lambda: "process died" in run.stderr.readline())
    children = psutil.Process(run.pid).children()
    run.send_signal(sent)
    _, err = run.communicate()
    assert run.returncode == 0 and "interrupted" in err and "Traceback" not in err and gone(children)
    assert fsep.check("i.design.json").tests < 20


# The in-process solver is given a hard family, and says when it starts.
IN_CADICAL = """
import sys, fsep.cli, fsep_solvers.engines.exact.cubes as cubes
import fsep_solvers.search.proving as proving
proving.SMALL, proving.SHORT = 100, 20_000

class Announcing(cubes.Cadical195):
    def solve_limited(self):
        print("solving", file=sys.stderr, flush=True)
        return super().solve_limited()

cubes.Cadical195 = Announcing
sys.exit(fsep.cli.main())
"""


@posix_only
def test_an_interrupt_inside_the_in_process_solver_saves_a_design():
    command = [sys.executable, "-c", IN_CADICAL, "design", dump("i.json", pairs(14)), "--time-limit", "3600"]
    run = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert "solving\n" in iter(run.stderr.readline, "")
    time.sleep(0.05)  # Most likely inside the solver by now; anywhere else must do as well.
    run.send_signal(signal.SIGINT)
    _, err = run.communicate()
    assert run.returncode == 0 and "Traceback" not in err and fsep.check("i.design.json")


def test_a_failed_save_is_tried_again(cli, failing):
    failing(lambda path: path.name == "d.json", times=2)
    assert cli("design", dump("i.json", pairs(7)), "-o", "d.json").out.endswith("Saved in d.json.\n")
    assert fsep.check("d.json").optimal


@pytest.mark.parametrize("full", [lambda path: path.name == "d.json", lambda path: "temporary" not in path.parts])
def test_then_it_is_put_somewhere_else_with_its_proof(cli, failing, full):
    failing(full)
    run = cli("design", dump("i.json", pairs(7)), "-o", "d.json", code=2)
    place = re.search("saved in (.*) instead", run.err)[1]
    assert "no space left" in run.err and f"Saved in {place}" in run.out and fsep.check(place).optimal


def test_and_at_worst_it_is_printed(cli, failing):
    failing(lambda path: True)
    run = cli("design", dump("i.json", pairs(7)), "-o", "d.json", code=2)
    assert "standard output" in run.err and fsep.check(dump("printed.json", run.json)).optimal


def test_on_windows_neither_key_disturbs_a_save(cli, monkeypatch):
    as_on_windows(monkeypatch, "fsep.cli.console")
    monkeypatch.setattr(signal, "SIGBREAK", getattr(signal, "SIGBREAK", signal.SIGTERM), raising=False)

    def handlers():
        return [signal.getsignal(key) for key in (signal.SIGINT, signal.SIGBREAK)]

    before = handlers()
    during = []
    monkeypatch.setattr("fsep.files.designs.save", lambda *args: during.extend(handlers()))
    cli("design", dump("i.json", {"sets": [[], [1]]}), "-o", "d.json")
    assert during == [signal.SIG_IGN] * 2 and handlers() == before
