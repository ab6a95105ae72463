import json
import re
import shutil
from pathlib import Path

import psutil
import pytest

import fsep
from fsep_solvers.workers.processes import Local
from processes import cubed, finished, gone
from support import dump, pairs, until

pytestmark = pytest.mark.usefixtures("scratch")


def test_a_killed_run_resumes_without_repeating_cubes(cli):
    command = dump("i.json", pairs(11)), "-o", "d.json", "--time-limit", 3600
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
        patch.setattr("fsep_solvers.search.proving.MOST_HALVED", 0)
        assert "resuming" in cli("design", *command).err
    assert set(asked) & set(map(tuple, done)) == lost and () not in asked
    assert fsep.check("d.json").optimal and not Path("d.checkpoint").exists()
    assert all(cube in json.loads(Path("d.json").read_text())["certificate"]["cubes"] for cube in done)


@pytest.fixture
def many_cubes(monkeypatch):
    monkeypatch.setattr("fsep_solvers.search.proving.SHORT", 20)
    monkeypatch.setattr("fsep_solvers.search.proving.LONG", 400)
    monkeypatch.setattr("fsep_solvers.search.proving.MOST_HALVED", 0)
    monkeypatch.setattr("fsep.designing.checkpoint.QUIET", 0)


def test_a_checkpoint_that_cannot_be_written_moves_and_still_resumes(many_cubes, failing, caplog):
    failing(lambda path: path.parent.name == "c" and len(list(path.parent.glob("*.gz"))) >= 3)
    assert fsep.check(fsep.design(pairs(9), checkpoint="c")).optimal
    moved = re.search("now kept in (.*), for", caplog.text)[1]
    assert fsep.check(fsep.design(pairs(9), checkpoint=moved, time_limit=0)).optimal


def test_with_nowhere_to_write_the_search_goes_on(many_cubes, failing, caplog):
    failing(lambda path: True)
    assert fsep.check(fsep.design(pairs(9), checkpoint="c")).optimal
    assert caplog.text.count("without a checkpoint") == 1


@pytest.mark.parametrize("when", ["3 cubes done", "at least 7"])
def test_proofs_that_vanish_with_their_folder_are_made_again(many_cubes, when):
    removed = []

    def remove_once(line):
        if when in line and not removed and list(Path("c").glob("*.gz")):
            shutil.rmtree("c")
            removed.append(line)

    found = fsep.design(pairs(9), checkpoint="c", workers=1, progress=remove_once)
    assert removed and fsep.check(found)
    assert found.status == "optimal" or (when, found.unconfirmed_bound) == ("at least 7", 7)
