import json
from typing import NamedTuple

import pytest

from fsep.cli import main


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
