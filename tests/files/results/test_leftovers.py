from pathlib import Path

import pytest

import fsep
from batch_cases import by_hand, strangers
from qpcr import Well, advice, calls, cfx, lightcycler, pools, refusal

pytestmark = pytest.mark.usefixtures("scratch")
THREE = pools(3)
PLATE = [Well("A1", "Pool 1", 27.4), Well("B1", "Pool 2", None), Well("C1", "Pool 3", None)]
WELLS = [f"{row}{column}" for row in "ABCDEFGH" for column in range(1, 13)]


def read(*more, **options):
    return calls(THREE, cfx([*PLATE, *more]), ct_cutoff=38, **options)


@pytest.mark.parametrize("name", ["+ve control", "Control +", "CTRL+", "Control 1", "témoin", "LPC-7", "QC high"])
def test_a_failed_positive_control_under_any_name(name):
    assert read(Well("H12", name, None)) == "+??"
    assert read(Well("H12", name, None), positive_control=name) == "+??"
    assert read(Well("H12", name, 25), positive_control=name) == "+--"
    assert read(Well("H12", name, 25), positive_control="h12") == "+--"


def test_a_failed_negative_control_under_any_name():
    assert read(Well("H12", "eau", 30)) == "+??"
    assert read(Well("H12", "eau", 30), negative_control="eau") == "???"
    assert read(Well("H12", "eau", None), negative_control="eau") == "+--"


def test_a_control_that_was_named_must_be_there():
    assert read(positive_control="H12") == read(negative_control="eau") == "+??"


@pytest.mark.parametrize("ignore", ["Lee, A.,Kim [2]", "D1,E01", "lee*,kim*", "*", ["Lee, A.", "E1"]])
def test_ways_to_ignore_other_samples(ignore):
    sheet = 'Well,Sample,Ct\nA1,Pool 1,20\nB1,Pool 2,No Ct\nD1,"Lee, A.",22\nE1,Kim [2],No Ct\n'
    assert calls(pools(2), sheet, ct_cutoff=38, ignore=ignore) == "+-"
    assert calls(pools(2), sheet, ct_cutoff=38, ignore="D1") == "+?"


def test_ignoring_hides_no_pool_and_no_control():
    assert read(ignore="*") == "+--" and read(Well("H12", "PC", None), ignore="*") == "+??"


@pytest.mark.parametrize("others", [1, 30])
def test_the_advice_accounts_for_the_wells(cli, others):
    fsep.design({"sets": [[], [1], [2], [3], [4]]}).save("d.json")
    more = [Well(well, f"patient {k}", 20 if k % 2 else None) for k, well in enumerate(WELLS[-others:], 1)]
    Path("run.csv").write_bytes(cfx([*(well._replace(ct=None) for well in PLATE), *more]))
    command = "decode", "d.json", "run.csv", "--ct-cutoff", 38
    first = cli(*command, code=1)
    assert first.out.startswith("No pool has a valid result.") and "'patient 1'" in first.out
    assert cli(*command, *advice(first.out), "--json").json["warnings"] == {}


def test_a_stranger_in_a_typed_sheet_is_asked_about():
    sheet = "pool,result\n1,pos\n2,neg\ntémoin,neg\n"
    choices = refusal(pools(2), sheet).choices
    assert [calls(pools(2), sheet, **keywords) for _, keywords in choices] == ["+-", "+?", "+-"]


def test_empty_wells_and_other_assays_are_no_leftovers(caplog):
    assert read(Well("D1", "", None), Well("E1", "empty", None), Well("F1", "Lee", 20, "HIV")) == "+--"
    assert calls(THREE, lightcycler([*PLATE, Well("D1", "Sample 37", None)]), ct_cutoff=38) == "+--"
    assert "Neither" not in caplog.text


@pytest.mark.parametrize("row", [",,22", "Z9,,22", "H12,,22", "H12,,garbled"])
def test_a_positive_with_no_name_is_not_passed_over(row):
    assert calls(pools(1), f"Well,Sample,Ct\nA1,Pool 1,No Ct\n{row}\n", ct_cutoff=38) == "?"


def test_a_plate_that_was_filled_by_rows(caplog):
    sheet = "well,ct\n" + "".join(f"{well},{25 if well == 'A7' else 'No Ct'}\n" for well in WELLS)
    assert calls(pools(10), sheet, ct_cutoff=38, by_well=96) == "?" * 10
    assert "A7 (positive)" in caplog.text and advice(caplog.text) == ["--fill", "rows"]
    assert calls(pools(10), sheet, ct_cutoff=38, by_well=96, fill="rows") == "------+---"


def test_another_samples_internal_control_is_no_positive():
    design = by_hand(strangers(4), [[0, 1], [2, 3]], prevalence=0.1)

    def retested(extra, **options):
        wells = [Well("A1", "", 20), Well("B1", "", None), Well("H12", "", extra)]
        Path("run").write_bytes(cfx([*wells, *(well._replace(target="RNase P", ct=24) for well in wells)]))
        return fsep.decode(design, [1], retests="run", ct_cutoff=38, target="N1", by_well=96, **options)

    found = retested(None)
    assert (found.infected, found.negative, found.explained) == ([0], [1, 2, 3], True) and "H12" in found.note
    with pytest.raises(fsep.InputError, match=r"has a positive in H12.*--ignore H12"):
        retested(20)
    assert retested(20, ignore="H12").note == ""
