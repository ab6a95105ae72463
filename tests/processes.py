"""Helpers for tests that start, watch and kill real runs."""

import json
import subprocess
import sys
from pathlib import Path

import psutil

from support import until

# Small budgets cut an easy proof into many cubes.
SMALL_CUBES = """
import sys, fsep.cli, fsep_solvers.search.proving as proving, fsep_solvers.workers.cluster as cluster
proving.SHORT, proving.LONG, cluster.CONNECT_SECONDS = 100, 1000, 300
proving.MOST_HALVED = 0
sys.exit(fsep.cli.main())
"""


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

    return until(lambda: not any(map(alive, processes)))
