import contextlib
import json
import shutil
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest

import fsep
from fsep.cli import main
from fsep.model.generate import split_tree
from support import (
    INSTANCES,
    dense_graph,
    example,
    pairs,
    sparse_graph,
)


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*args, code=0):
        result = Run(main([str(arg) for arg in args]), *capsys.readouterr())
        assert result.code == code, result
        return result

    return run


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """Compile once, so that no test spends its time limit on it."""
    from fsep_solvers.engines.local import warm

    warm(True)


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    core = {"sets": pairs(11)["sets"] + [[i] for i in range(100, 160)]}
    instances = {"pairs": pairs(9), "other": pairs(7), "tree": split_tree(6), "graph": dense_graph([25]), "core": core}
    for name, data in instances.items():
        fsep.design(data, time_limit=200).save(folder / f"{name}.json")
    fsep.design({"sets": [[], [1], [1, 2], [1, 2, 3], [4]]}).save(folder / "chain.json")
    fsep.design(example("paper-10"), level=1).save(folder / "level.json")
    fsep.design(example("paper-10"), risk=0.6).save(folder / "risk.json")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fsep_solvers.search.proving.SHORT", 20)
        patch.setattr("fsep_solvers.search.proving.LONG", 400)
        fsep.design(pairs(9), time_limit=100).save(folder / "cubes.json")
    return folder


@pytest.fixture
def folder(made, tmp_path):
    return Path(shutil.copytree(made, tmp_path / "copy"))


@pytest.fixture(scope="session")
def network():
    return fsep.design(sparse_graph(60, 240, 2, 0.1), risk=0.1, max_pool=20, time_limit=25)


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
