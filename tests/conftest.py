import contextlib
import errno
import json
import math
import os
import shutil
import tempfile
import time
from concurrent.futures import Future
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest

import fsep
from batch_cases import town
from fsep.cli import main
from fsep.designing.effort import Effort
from fsep.model.generate import split_tree
from fsep_solvers.workers.jobs import Inline
from support import (
    INSTANCES,
    dense_graph,
    example,
    pairs,
    sparse_graph,
)

BROWSER = os.environ.get("FSEP_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder. With `code` None, any exit status will do."""
    monkeypatch.chdir(tmp_path)

    def run(*args, code=0):
        result = Run(main([str(arg) for arg in args]), *capsys.readouterr())
        assert code in (result.code, None), result
        return result

    return run


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    core = {"sets": pairs(11)["sets"] + [[i] for i in range(100, 160)]}
    instances = {"pairs": pairs(9), "other": pairs(7), "tree": split_tree(6), "graph": dense_graph([25]), "core": core}
    for name, data in instances.items():
        fsep.design(data).save(folder / f"{name}.json")
    fsep.design({"sets": [[], [1], [1, 2], [1, 2, 3], [4]]}).save(folder / "chain.json")
    fsep.design(example("paper-10"), level=1).save(folder / "level.json")
    fsep.design(example("paper-10"), risk=0.6).save(folder / "risk.json")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fsep_solvers.search.proving.SHORT", 20)
        patch.setattr("fsep_solvers.search.proving.LONG", 400)
        patch.setattr("fsep_solvers.search.proving.MOST_HALVED", 0)
        fsep.design(pairs(9)).save(folder / "cubes.json")
    return folder


@pytest.fixture
def folder(made, tmp_path):
    return Path(shutil.copytree(made, tmp_path / "copy"))


@pytest.fixture(scope="session")
def network():
    return fsep.design(sparse_graph(60, 240, 2, 0.1), risk=0.1, max_pool=20, time_limit=25)


@pytest.fixture(scope="session")
def screened():
    """120 people in homes, with an imperfect assay and a threshold."""
    return fsep.design(
        town(120), prevalence=0.02, sensitivity=0.9, specificity=0.99, max_pool=24, time_limit=4, workers=1
    )


@pytest.fixture
def load(tmp_path):
    def read(content, name="input.csv", **reading):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return fsep.load_instance(tmp_path / name, **reading)

    return read


@pytest.fixture
def design(cli):
    return cli("design", INSTANCES / "crossing.json", "-o", "d.json", "--json").json


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Work in an empty folder, and kill whatever the test started."""
    before = set(psutil.Process().children(recursive=True))
    monkeypatch.chdir(tmp_path)
    yield
    for child in set(psutil.Process().children(recursive=True)) - before:
        with contextlib.suppress(psutil.Error):
            child.kill()


@pytest.fixture
def in_process(monkeypatch):
    """Run jobs here, for tests that make hundreds of tiny designs or that patch an engine."""
    monkeypatch.setattr(Effort, "executor", lambda self: contextlib.closing(Inline()))


REAL_DEADLINE = Effort.deadline


@pytest.fixture(scope="session", autouse=True)
def _stopped_clock():
    """Take the machine's speed out of the tests: no limit but 0 ever ends.

    A search does all the work that its limit stands for, and must end by itself.
    """
    never = property(lambda self: time.monotonic() + 1e6 if self.time_limit else self.began)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Effort, "deadline", never)
        patch.setattr("fsep.api.checking.unforeseeable_seed", lambda: 0)  # No test may depend on luck, either.
        patch.setattr("fsep_solvers.workers.cluster.CONNECT_SECONDS", 300)
        yield


class Stalled(Inline):
    """Workers that never answer, as when loading the kernels outlasts the limit."""

    def submit(self, function, *args):
        return Future()


@pytest.fixture
def stalled(monkeypatch):
    """The clock runs, and no job ever ends: the slowest machine there can be."""
    executor = Stalled()
    monkeypatch.setattr(Effort, "deadline", REAL_DEADLINE)
    monkeypatch.setattr(Effort, "executor", lambda self: contextlib.closing(executor))
    return executor


@pytest.fixture
def failing(monkeypatch, tmp_path):
    """Make the last step of a write fail, for the paths and the number of times that the test chooses."""
    replace = os.replace
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))

    def fail(chosen, times=math.inf):
        def attempt(source, target):
            nonlocal times
            if chosen(Path(target)) and times > 0:
                times -= 1
                raise OSError(errno.ENOSPC, "No space left on device")
            replace(source, target)

        monkeypatch.setattr(os, "replace", attempt)

    return fail


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        assert not os.environ.get("CI"), "CI must have Chromium"
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(
            executable_path=BROWSER, args=["--disable-background-networking"], timeout=0
        )
        context = launched.new_context()
        context.set_default_timeout(0)  # The test's own time-out stops a hang.
        yield context
