import json
from pathlib import Path

import psutil
import pytest

import fsep
from fsep_solvers.workers.processes import Local
from processes import cubed, finished, gone
from support import dump, pairs, until

pytestmark = pytest.mark.usefixtures("scratch")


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
