"""Signals, dying solvers, checkpoints and a real Dask cluster on loopback."""

import contextlib
import json
import os
import pty
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import fsep
from fsep_solvers.workers.processes import Local
from support import FSEP, dump, pairs, start, until

# Small budgets cut an easy proof into many cubes.
SMALL_CUBES = (
    "import sys, fsep.cli, fsep_solvers.search.proving as p; p.SHORT, p.LONG = 100, 3000; sys.exit(fsep.cli.main())"
)


def cubed(*args):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", SMALL_CUBES, "design", *map(str, args)], **pipes)


def saved(folder):
    path = Path(folder, "state.json")
    return json.loads(path.read_text()) if path.exists() else {}


def finished(folder):
    """The finished cubes of the refutation of 7 tests."""
    proving = saved(folder).get("proving")
    return proving["done"] if proving and proving["claim"]["tests"] == 7 else []


def gone(processes):
    def alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return until(lambda: not any(map(alive, processes)), 20)


@pytest.fixture(autouse=True)
def _inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            child.kill()


@pytest.mark.parametrize(("sent", "output"), [(signal.SIGINT, []), (signal.SIGTERM, ["-o", "i.design.json"])])
def test_an_interrupt_saves_the_best_design_even_after_a_solver_died(sent, output):
    run = start("design", dump("i.json", pairs(40)), "--time-limit", 500, "--checkpoint", "c", *output)
    until(lambda: len(saved("c").get("pools", [0] * 40)) < 20)
    psutil.Process(run.pid).children()[0].kill()
    until(lambda: "process died" in run.stderr.readline())
    children = psutil.Process(run.pid).children()
    run.send_signal(sent)
    _, err = run.communicate(timeout=60)
    assert run.returncode == 0 and "interrupted" in err and "Traceback" not in err and gone(children)
    assert fsep.check("i.design.json").tests < 20


def test_progress_is_live_on_a_terminal():
    ours, theirs = pty.openpty()
    run = start("design", dump("i.json", pairs(30)), "--time-limit", 3, "--json", stderr=theirs)
    assert json.loads(run.communicate(timeout=60)[0])["status"] == "feasible"
    assert b"\r\x1b[K" in (shown := os.read(ours, 10_000)) and b"at least 9" in shown


def test_a_killed_run_resumes_without_repeating_cubes(cli):
    command = dump("i.json", pairs(11)), "-o", "d.json", "--time-limit", 200
    run = cubed(*command)
    until(lambda: len(finished("d.checkpoint")) >= 4)
    children = psutil.Process(run.pid).children()
    run.kill()
    assert gone(children)
    done = [cube for cube, _ in finished("d.checkpoint")]
    assert "another instance" in cli("design", dump("other.json", pairs(12)), "-o", "d.json", code=2).err

    # A damaged proof is proved again; the other finished cubes are not.
    Path("d.checkpoint", finished("d.checkpoint")[-1][1]).write_bytes(b"damaged")
    lost = {tuple(cube) for cube, name in finished("d.checkpoint") if name == finished("d.checkpoint")[-1][1]}
    asked, submit = [], Local.submit

    def recording(self, name, *args):
        asked.extend(args[2:3] if "conquer" in name and args[1].tests == 7 else [])
        return submit(self, name, *args)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Local, "submit", recording)
        assert "resuming" in cli("design", *command).err
    assert set(asked) & set(map(tuple, done)) == lost and () not in asked
    assert fsep.check("d.json").optimal and not Path("d.checkpoint").exists()
    assert all(cube in json.loads(Path("d.json").read_text())["certificate"]["cubes"] for cube in done)


@pytest.fixture
def cluster(tmp_path):
    dask, quiet = [sys.executable, "-m", "dask"], {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    note = tmp_path / "scheduler.json"
    processes = [subprocess.Popen([*dask, "scheduler", *local, "--port", "0", "--scheduler-file", note], **quiet)]
    try:
        address = json.loads(until(lambda: note.exists() and note.read_text()))["address"]
        for name in "ab":  # Each in a folder of its own: workers share no files with the run.
            (tmp_path / name).mkdir()
            worker = [*dask, "worker", address, *local, "--nthreads", "1", "--no-nanny"]
            processes.append(subprocess.Popen(worker, cwd=tmp_path / name, **quiet))
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_answer_also_when_a_worker_is_killed(cluster):
    address, workers = cluster
    found = fsep.design(pairs(9), scheduler=address, time_limit=200)
    assert found.tests == 7 and fsep.check(found).optimal
    assert all(psutil.Process(worker.pid).children() for worker in workers)
    formations = {"formations": [{"p": 0.5, "clusters": [[1, 2]]}, {"p": 0.5, "clusters": [[1], [2]]}]}
    assert fsep.tradeoff(formations, scheduler=address) == fsep.tradeoff(formations)

    run = cubed(dump("i.json", pairs(11)), "-o", "d.json", "--time-limit", 500, "--scheduler", address)
    until(lambda: finished("d.checkpoint"))
    workers[0].kill()
    assert run.poll() is None and run.wait(300) == 0
    verdict = fsep.check("d.json")
    assert verdict.optimal and verdict.tests == 8


def test_a_scheduler_that_is_not_there():
    with socket.socket() as silent:  # Bound by us, so nothing else can answer; not listening.
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        command = [*FSEP, "design", dump("i.json", pairs(5)), "--scheduler", address]
        run = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert run.returncode == 2 and run.stderr.startswith(f"fsep: no Dask scheduler answers at {address}")
    assert run.stderr.count("\n") == 1
