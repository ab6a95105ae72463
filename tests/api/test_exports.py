from pathlib import Path

import pytest

import fsep
from support import example, fill_in


def test_from_export_to_diagnosis_without_the_command_line(tmp_path):
    design = fsep.design(example("crossing"))
    written = fsep.export(design, tmp_path / "bench", format=["results", "pools"])
    assert [Path(path).name for path in written] == ["results.csv", "pools.csv"]
    fill_in(written[0], ["21.5" if "a3" in pool else "Undetermined" for pool in design.pools])
    results = fsep.read_results(design, written[0], ct_cutoff=38)
    assert fsep.decode(design, results.positive, unknown=results.unknown).infected == ["a3"]


def test_damaged_pools_are_not_exported(tmp_path):
    design = fsep.design(example("crossing"))
    design.rows.pop()
    with pytest.raises(fsep.InputError, match="changed or damaged"):
        fsep.export(design, tmp_path / "bench")
    assert not (tmp_path / "bench").exists()
