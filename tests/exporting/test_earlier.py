from pathlib import Path

import pytest

import fsep
from batch_cases import by_hand, strangers
from bench_cases import binary


def test_a_robots_file_never_joins_sheets_of_another_layout(cli):
    binary(list("abcdefghi"), {"=R": {"P1": "a"}}).save("d.json")
    binary(list("abcdefghij")).save("other.json")
    command = "export", "other.json", "--to", ".", "--volume", 2, "--format"
    cli(*command, "people")
    cli(*command, "tecan")
    assert "Add `all` to --format" in cli(*command, "echo", "--source-plate", 384, code=2).err
    assert "these files: tecan.gwl" in cli(*command, "echo", "all", "--source-plate", 384).err
    assert not Path("tecan.gwl").exists()
    command = "export", "d.json", "--to", ".", "--format"
    assert "other wells or pools" in cli(*command, "tecan", code=2).err
    cli(*command, "people")
    assert "removed" not in cli(*command, "tecan").err


def test_a_retest_round_notices_that_the_samples_stood_elsewhere(tmp_path):
    design = by_hand(strangers(10), [range(10)], prevalence=0.2)
    fsep.export(design, tmp_path, format="people", source_plate=384)
    found = fsep.decode(design, [1])
    with pytest.raises(fsep.InputError, match="--source-plate of that export"):
        fsep.export(design, tmp_path, diagnosis=found, format="tecan")
    fsep.export(design, tmp_path, diagnosis=found, format="tecan", source_plate=384)
    with pytest.raises(fsep.InputError, match="other wells"):
        fsep.export(design, tmp_path, diagnosis=found)


def test_a_robots_file_of_an_earlier_round_is_removed(tmp_path, caplog):
    design = by_hand(strangers(3), [range(3)], prevalence=0.2)
    fsep.export(design, tmp_path, format="tecan", diagnosis=fsep.decode(design, [1]))
    second = fsep.decode(design, [1], retests={design.people[0]: True})
    fsep.export(design, tmp_path, diagnosis=second)
    assert "these files: retest_tecan.gwl" in caplog.text and not (tmp_path / "retest_tecan.gwl").exists()
    caplog.clear()
    fsep.export(design, tmp_path, format="tecan", diagnosis=second)
    assert "removed" not in caplog.text
