"""Checkpoints, instances and sheets as a release wrote them. Its designs and bounds are in files/test_designs.py."""

import json
import shutil

import pytest

import fsep
from fsep.model.generate import neighbours, split_tree, subsets
from support import ROOT, dump, fill_in

FIXTURES = ROOT / "tests" / "fixtures"
CHECKPOINTS = {
    "pairs": (subsets(9, 2), {}),
    "limits": (subsets(8, 2), {"max_pool": 3, "max_splits": 2}),
    "errors": (subsets(4, 2, up_to=True), {"errors": 1}),
    "cover-free": (neighbours("cycle", 10), {"cover_free": True}),
    "finished": (subsets(7, 2), {}),
}
GENERATED = {"split": split_tree(3, 2), "subsets": subsets(5, 2, up_to=True), "wheel": neighbours("wheel", 6)}


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_released_checkpoint_resumes_with_its_finished_cubes(name, tmp_path, in_process, monkeypatch):
    data, options = CHECKPOINTS[name]
    folder = shutil.copytree(FIXTURES / "format-1-checkpoints" / name, tmp_path / name)
    saved = json.loads((folder / "state.json").read_text())
    refutation = saved["proving"] or saved["proved"]
    proofs = {(folder / file).read_bytes() for _, file in refutation["done"]}
    assert fsep.design(data, checkpoint=folder, time_limit=0, **options).tests <= len(saved["pools"])

    # Stop at the bound that the checkpoint was proving, by a refutation that no shorter proof may overtake.
    monkeypatch.setattr("fsep_solvers.search.proving.MOST_HALVED", 0)
    monkeypatch.setattr("fsep_solvers.search.proving.SMALL", 0)
    monkeypatch.setattr(
        "fsep_solvers.search.loop.Search._settled", lambda search: search.state.lower > refutation["claim"]["tests"]
    )
    resumed = fsep.design(data, checkpoint=folder, **options)
    assert resumed.lower_bound == refutation["claim"]["tests"] + 1 and fsep.check(resumed, workers=1).valid
    assert proofs and proofs <= {read() for read in resumed.proofs}


@pytest.mark.parametrize("name", GENERATED)
def test_a_released_instance_opens_whole(name):
    released = fsep.load_instance(FIXTURES / "format-1-instances" / "generated" / f"{name}.json")
    assert released.to_dict() == fsep.load_instance(GENERATED[name]).to_dict()


@pytest.mark.parametrize("name", ["matrix", "pools"])
def test_a_released_sheet_of_pools_is_read_back(name, cli):
    design = fsep.load_design(FIXTURES / "format-1-spread" / "spread.json")
    cli("verify", dump("i.json", design.instance.to_dict()), FIXTURES / "format-1-export" / f"{name}.csv")


def test_a_released_results_sheet_is_read_back(cli):
    path = FIXTURES / "format-1-spread" / "spread.json"
    sheet = shutil.copy(FIXTURES / "format-1-export" / "results.csv", "results.csv")
    fill_in(sheet, ["positive" if "B1" in pool else "negative" for pool in fsep.load_design(path).pools])
    assert cli("decode", path, sheet, "--json").json["infected"] == ["B1"]
