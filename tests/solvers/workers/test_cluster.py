import contextlib
import json
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import fsep
from fsep_solvers.workers.cluster import Cluster, fingerprint
from fsep_solvers.workers.jobs import JobFailed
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

        with Client(address, timeout=300) as client:
            client.wait_for_workers(2, timeout=600)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_answer_also_when_a_worker_is_killed(cluster):
    address, workers = cluster
    found = fsep.design(pairs(9), scheduler=address)
    assert found.tests == 7 and fsep.check(found).optimal
    assert all(psutil.Process(worker.pid).children() for worker in workers)
    formations = {"formations": [{"p": 0.5, "clusters": [[1, 2]]}, {"p": 0.5, "clusters": [[1], [2]]}]}
    assert fsep.tradeoff(formations, scheduler=address) == fsep.tradeoff(formations)

    run = cubed(dump("i.json", pairs(11)), "-o", "d.json", "--time-limit", 3600, "--scheduler", address)
    until(lambda: finished("d.checkpoint"))
    workers[0].kill()
    assert run.poll() is None and run.wait() == 0
    verdict = fsep.check("d.json")
    assert verdict.optimal and verdict.tests == 8


def test_a_scheduler_that_is_not_there():
    with socket.socket() as silent:  # Bound by us, so nothing else can answer; not listening.
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        command = [*FSEP, "design", dump("i.json", pairs(5)), "--scheduler", address]
        run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 2 and run.stderr.startswith(f"fsep: no Dask scheduler answers at {address}")
    assert run.stderr.count("\n") == 1


def test_workers_of_another_version_are_refused(cluster, monkeypatch):
    address, _ = cluster
    with contextlib.closing(Cluster(address, None, ("fsep",))) as executor:
        assert executor.submit("operator:neg", 1).result() == -1
        executor._source = ("fsep",), "another version"  # As for a worker that joins later.
        with pytest.raises(JobFailed, match="another version"):
            executor.submit("operator:neg", 1).result()
    read_text = Path.read_text
    monkeypatch.setattr(Path, "read_text", lambda path, *args: read_text(path, *args).replace(fsep.__version__, "9"))
    fingerprint.cache_clear()
    try:
        with pytest.raises(fsep.InputError, match=r"worker at tcp://127\.0\.0\.1:\d+ has another version"):
            fsep.design(pairs(9), scheduler=address)
    finally:
        fingerprint.cache_clear()
