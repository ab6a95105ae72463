import json
import shutil

import pytest

import fsep
from fsep.files import designs
from support import ROOT, dump, rejected

RELEASED = sorted((ROOT / "tests" / "fixtures").glob("*/*.json"))


def test_a_proof_path_cannot_leave_the_folder(folder):
    outside = shutil.move(folder / "pairs.drat.gz", folder.parent)
    (folder / "link.drat.gz").symlink_to(outside)
    document = json.loads((folder / "pairs.json").read_text())
    for name in ("../pairs.drat.gz", str(outside), "link.drat.gz"):
        document["certificate"]["proof"]["file"] = name
        rejected(dump(folder / "pairs.json", document), "outside")


def test_proofs_travel_with_the_design(folder, tmp_path):
    for name in ("pairs", "cubes"):
        design = fsep.load_design(folder / f"{name}.json")
        design.save(tmp_path / "moved.json")
        assert fsep.check(tmp_path / "moved.json").optimal
        assert fsep.check(dump(tmp_path / "inline.json", design.to_dict()), workers=1).optimal


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_released_files_still_open_whole_and_check(path):
    """These files pin the formats and the CNF encoding. Never write them again."""
    assert fsep.check(path).valid
    saved, loaded = json.loads(path.read_text()), designs.document(designs.read_bound(path))
    for document in (saved, loaded):
        document["certificate"].pop("proof", None)
    assert json.loads(json.dumps(loaded)) == saved
