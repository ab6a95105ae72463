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
    assert "tecan.gwl is left from" in cli(*command, "echo", "all", "--source-plate", 384).err
    command = "export", "d.json", "--to", ".", "--format"
    assert "other wells or pools" in cli(*command, "tecan", code=2).err
    cli(*command, "people")
    assert "is left from" not in cli(*command, "tecan").err


def test_a_retest_round_notices_that_the_samples_stood_elsewhere(tmp_path, caplog):
    design = by_hand(strangers(10), [range(10)], prevalence=0.2)
    fsep.export(design, tmp_path, format="people", source_plate=384)
    found = fsep.decode(design, [1])
    with pytest.raises(fsep.InputError, match="--source-plate of that export"):
        fsep.export(design, tmp_path, diagnosis=found, format="tecan")
    fsep.export(design, tmp_path, diagnosis=found, format="tecan", source_plate=384)
    assert "other wells" not in caplog.text
    fsep.export(design, tmp_path, diagnosis=found)
    assert "other wells" in caplog.text


def test_a_robots_file_of_an_earlier_round_is_pointed_out(tmp_path, caplog):
    design = by_hand(strangers(3), [range(3)], prevalence=0.2)
    fsep.export(design, tmp_path, format="tecan", diagnosis=fsep.decode(design, [1]))
    second = fsep.decode(design, [1], retests={design.people[0]: True})
    fsep.export(design, tmp_path, diagnosis=second)
    assert "retest_tecan.gwl is left from" in caplog.text
    caplog.clear()
    fsep.export(design, tmp_path, format="tecan", diagnosis=second)
    assert "is left from" not in caplog.text
