from pathlib import Path

import openpyxl

import fsep
from bench_cases import adopted, binary, on_maps
from support import read_csv


def test_every_sheet_has_each_sample_in_its_own_well(cli):
    places = {"<b>": {"P24": "a", "B7": "b"}, "Samples-1": {"C3": "c"}, "Pools-1": {"A1": "d"}}
    binary(list("abcde"), places).save("d.json")
    assert "'Pools-1' is called 'Pools-1 (samples)'" in cli("export", "d.json", "--to", ".", "--source-plate", 96).err
    expected = {
        "a": ("<b>", "P24"), "b": ("<b>", "B7"), "c": ("Samples-1", "C3"), "d": ("Pools-1 (samples)", "A1"),
        "e": ("Samples-2", "A1"),
    }  # fmt: skip
    held, sizes = on_maps("plates.csv")
    assert {name: place for place, name in held.items() if name in expected} == expected
    assert sizes == {"<b>": 384, "Samples-1": 96, "Pools-1 (samples)": 96, "Samples-2": 96, "Pools-1": 96}
    book = openpyxl.load_workbook("design.xlsx")
    for rows in (read_csv("people.csv"), list(book["People"].values)):
        assert {row[0]: tuple(row[2:4]) for row in rows[1:]} == expected
    for rows in (read_csv("worklist.csv"), list(book["Worklist"].values)):
        assert {(row[5], tuple(row[:2])) for row in rows[1:]} == set(expected.items())
        assert rows[1][5] == "b" and {row[2] for row in rows[1:]} == {"Pools-1"}
    page = Path("report.html").read_text("utf-8")
    assert "<th>a</th><td>&lt;b&gt; P24</td>" in page and "<b>" not in page
    assert page.count('class="plate wells384"') == 1 and page.count('class="plate wells96"') == 4


def test_the_pools_plate_does_not_resize_the_labs(tmp_path):
    fsep.export(binary(["a", "b"], {"R": {"H12": "a"}}), tmp_path, format="plates", plate=384)
    assert on_maps(tmp_path / "plates.csv")[1] == {"R": 96, "Samples-1": 384, "Pools-1": 384}


def test_a_tube_in_no_pool_stays_on_its_plate_and_is_not_drawn_from(tmp_path):
    design = adopted(list("abc"), [["a"]], {"R": {"A1": "b", "B1": "a"}, "Unused": {"A1": "c"}})
    fsep.export(design, tmp_path, format="plates,people,worklist")
    assert on_maps(tmp_path / "plates.csv")[0] == {("R", "A1"): "b", ("R", "B1"): "a", ("Pools-1", "A1"): "Pool 1"}
    assert read_csv(tmp_path / "people.csv")[2][:4] == ["b", "no", "R", "A1"]
    assert [row[:2] for row in read_csv(tmp_path / "worklist.csv")[1:]] == [["R", "B1"]]
