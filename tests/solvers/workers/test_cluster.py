import json
import socket
import subprocess
import sys

import psutil
import pytest

import fsep
from processes import cubed, finished
from support import FSEP, dump, pairs, until

pytestmark = pytest.mark.usefixtures("scratch")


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
