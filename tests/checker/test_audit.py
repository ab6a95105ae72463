import json

import pytest

import fsep
from support import dump, rejected


def test_untouched_files_are_valid(made):
    assert all(fsep.check(path).valid for path in made.glob("*.json"))
    core = json.loads((made / "core.json").read_text())
    assert core["lower_bound"] == 8 and len(core["certificate"]["sets"]) < len(core["instance"]["sets"])


def raise_bound(d):
    d["pools"].append(d["pools"][0])
    d["tests"] += 1
    d["lower_bound"] += 1


def no_symmetry(d):
    d["instance"]["sets"].remove([1, 2])


def disconnect(d):
    d["instance"]["edges"] = [edge for edge in d["instance"]["edges"] if 24 not in edge]


TAMPERINGS = [
    *((name, raise_bound, "does not prove") for name in ("pairs", "tree", "chain", "level")),
    ("graph", raise_bound, "exceeds"),
    ("pairs", lambda d: d.update(lower_bound=8), "exceeds"),
    ("pairs", lambda d: (raise_bound(d), d["certificate"].update(tests=7)), "a proof"),
    ("pairs", lambda d: d["pools"].__setitem__(0, d["sampled"]), "same results"),
    ("graph", lambda d: d["pools"][0].append(1), "same results"),
    ("pairs", lambda d: d.update(tests=6), "says 6 tests"),
    ("pairs", lambda d: d.update(status="feasible"), "status"),
    ("pairs", lambda d: d.update(lower_bound=6), "status"),
    ("pairs", lambda d: d["sampled"].pop(), "sampled"),
    ("pairs", lambda d: d["options"].update(max_pool=1), "--max-pool"),
    ("pairs", lambda d: d["certificate"].pop("proof"), "missing"),
    ("pairs", lambda d: d["certificate"].update(cubes=[[1]]), "cover"),
    ("pairs", lambda d: d["certificate"].update(cubes=[]), "cover"),
    ("pairs", lambda d: d["certificate"].update(encoding=2), "newer fsep"),
    ("pairs", lambda d: d["certificate"]["columns"].pop(), "columns"),
    ("pairs", lambda d: d["certificate"]["symmetries"].append([0] * 9), "not a symmetry"),
    ("pairs", no_symmetry, "not a symmetry"),
    ("pairs", lambda d: d.update(certificate={"rule": "count"}), "does not prove"),
    ("pairs", lambda d: d.update(certificate={"rule": "listed"}), "no rule"),
    ("pairs", lambda d: d.update(certificate={"rule": "chain"}), "malformed"),
    ("core", lambda d: d["certificate"]["sets"].append([1, 2, 3]), "not in the instance"),
    ("chain", lambda d: d.update(certificate={"rule": "chain", "steps": [[], [4], [1], [2]]}), "chain is false"),
    ("chain", lambda d: d.update(certificate={"rule": "chain", "steps": [[], [1], [1], [1]]}), "chain is false"),
    ("graph", disconnect, "chain is false"),
    ("tree", lambda d: d["certificate"]["links"].append([1, 2]), "chain is false"),
    ("tree", lambda d: d["certificate"]["nonzero"].append([1, 2, 3]), "witness"),
    ("tree", lambda d: d["certificate"]["links"].append([-2, -1]), "not in the instance"),
    ("level", lambda d: d.update(expected_errors=0.1), "expected errors are 0.58"),
    ("risk", lambda d: d["options"].update(risk=0.001), "risk"),
    ("risk", lambda d: d.update(certificate={"rule": "count"}), "another question"),
    ("cubes", lambda d: d["certificate"]["cubes"].pop(), "cover"),
    ("cubes", lambda d: d["certificate"]["cubes"].reverse(), "a proof"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "change", "reason"), TAMPERINGS)
def test_tampering_is_rejected(folder, name, change, reason):
    document = json.loads((folder / f"{name}.json").read_text())
    change(document)
    rejected(dump(folder / f"{name}.json", document), reason)
