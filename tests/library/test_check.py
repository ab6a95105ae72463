"""`check` accepts what is true and names what is not."""

import gzip
import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import dratify
import pytest
from pysat.formula import CNF
from pysat.solvers import Glucose4

import fsep
from fsep.checker.refutation import covers
from fsep.files import designs
from fsep.model.generate import split_tree
from support import ROOT, dense_graph, dump, example, pairs

RELEASED = sorted((ROOT / "tests" / "fixtures").glob("*/*.json"))


@pytest.fixture(scope="module")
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


def rejected(path, reason):
    verdict = fsep.check(path)
    assert not verdict.valid and not verdict.optimal and reason in verdict.reason, verdict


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


def halved(proof):
    lines = gzip.decompress(proof).splitlines(keepends=True)
    return b"".join(lines[: len(lines) // 2])


@pytest.mark.parametrize("native", [True, False])
@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda proof: proof[: len(proof) // 2], "cut off"),
        (lambda proof: b"", "empty"),
        (lambda proof: gzip.compress(b""), "empty"),
        (lambda proof: b"0\n", "damaged"),
        (lambda proof: gzip.compress(b"0\n"), "does not refute"),
        (lambda proof: gzip.compress(b"1 0\n-1 0\n0\n"), "does not refute"),
        (lambda proof: gzip.compress(b"99999999999999999999999 0\n0\n"), "another formula"),
        (lambda proof: gzip.compress(halved(proof)), "never derives"),
        (lambda proof: gzip.compress(halved(proof) + b"0\n"), "does not refute"),
    ],
)
def test_bad_proofs_are_rejected(folder, damage, reason, native, monkeypatch):
    if not native:
        monkeypatch.setattr(dratify.proof, "_native_module", lambda: None)
    proof = folder / "pairs.drat.gz"
    proof.write_bytes(damage(proof.read_bytes()))
    rejected(folder / "pairs.json", reason)


def test_missing_foreign_and_oversized_proofs(folder, monkeypatch):
    shutil.copy(folder / "other.drat.gz", folder / "pairs.drat.gz")
    rejected(folder / "pairs.json", "a proof")
    monkeypatch.setitem(fsep.model.sizes.LIMITS, "bytes in one proof", 100_000)
    (folder / "pairs.drat.gz").write_bytes(gzip.compress(b" " * 200_000))
    rejected(folder / "pairs.json", "unpacks to more than")
    (folder / "pairs.drat.gz").unlink()
    rejected(folder / "pairs.json", "missing")
    with zipfile.ZipFile(folder / "cubes.cubes.zip", "w"):
        pass
    rejected(folder / "cubes.json", "missing")


def test_a_proof_path_cannot_leave_the_folder(folder):
    outside = shutil.move(folder / "pairs.drat.gz", folder.parent)
    (folder / "link.drat.gz").symlink_to(outside)
    document = json.loads((folder / "pairs.json").read_text())
    for name in ("../pairs.drat.gz", str(outside), "link.drat.gz"):
        document["certificate"]["proof"]["file"] = name
        rejected(dump(folder / "pairs.json", document), "outside")


def test_cover():
    assert covers([[]]) and covers([[1, 2], [-1], [1, -2]])
    assert not any(map(covers, [[], [[1]], [[1], [-2]], [[1, 2], [-1]], [[0]], [[1, 2], [1, -2], [-1, 3]]]))


def test_proofs_travel_with_the_design(folder, tmp_path):
    for name in ("pairs", "cubes"):
        design = fsep.load_design(folder / f"{name}.json")
        design.save(tmp_path / "moved.json")
        assert fsep.check(tmp_path / "moved.json").optimal
        assert fsep.check(dump(tmp_path / "inline.json", design.to_dict()), workers=1).optimal


def test_check_imports_no_engine_and_no_solver(made):
    code = (
        "import sys, fsep; assert all(fsep.check(p).valid for p in sys.argv[1:]);"
        "print([m for m in ('fsep_solvers', 'ortools', 'pysat', 'numba') if m in sys.modules])"
    )
    files = [made / f"{name}.json" for name in ("pairs", "tree", "graph", "level", "risk")]
    assert subprocess.check_output([sys.executable, "-c", code, *files], text=True).strip() == "[]"


def test_exported_files_are_standard(cli, made):
    for path in cli("export", made / "cubes.json", "--to", "out", "--format", "dimacs", "--json").json["files"]:
        if path.endswith(".cnf"):
            with Glucose4(bootstrap_with=CNF(from_file=path)) as solver:
                assert not solver.solve()
    cli("bound", dump("p.json", pairs(7)), "--to", "one")
    formula, proof = (Path("one", f"refutation.{end}").read_text() for end in ("cnf", "drat"))
    assert dratify.check_proof(dratify.parse_dimacs(formula), proof, engine="python").ok


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_released_files_still_open_whole_and_check(path):
    """These files pin the formats and the CNF encoding. Never write them again."""
    assert fsep.check(path).valid
    saved, loaded = json.loads(path.read_text()), designs.document(designs.read_bound(path))
    for document in (saved, loaded):
        document["certificate"].pop("proof", None)
    assert json.loads(json.dumps(loaded)) == saved
