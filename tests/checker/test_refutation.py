import gzip
import shutil
import zipfile

import dratify
import pytest

import fsep
from fsep.checker.refutation import covers
from support import rejected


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


def test_cover():
    assert covers([[]]) and covers([[1, 2], [-1], [1, -2]])
    assert not any(map(covers, [[], [[1]], [[1], [-2]], [[1, 2], [-1]], [[0]], [[1, 2], [1, -2], [-1, 3]]]))
