from pathlib import Path

import openpyxl
import pytest

from support import fill_in


@pytest.mark.parametrize(
    ("yes", "no", "flags"),
    [("pos", "neg", []), ("+", "-", []), ("1", "0", []), (" Detected", "NOT DETECTED ", []),
     ("24,5", "Undetermined", ["--ct-cutoff", 38]), ("38", "38.1", ["--ct-cutoff", 38])],
)  # fmt: skip
def test_ways_to_write_a_result(cli, design, yes, no, flags):
    cli("export", "d.json", "--to", "out", "--format", "results")
    fill_in("out/results.csv", [yes if {"b1", "b2"} & set(pool) else no for pool in design["pools"]])
    assert cli("decode", "d.json", "out/results.csv", "--json", *flags).json["infected"] == ["b1", "b2"]
    assert "would be lost" in cli("export", "d.json", "--to", "out", code=2).err


def test_results_in_the_workbook(cli, design):
    cli("export", "d.json", "--to", "out", "--format", "xlsx")
    cli("export", "d.json", "--to", "out", "--format", "xlsx")
    book = openpyxl.load_workbook("out/design.xlsx")
    for t, pool in enumerate(design["pools"], 2):
        book["Results"].cell(t, 5, int("a3" in pool))
    book.save("out/design.xlsx")
    assert cli("decode", "d.json", "out/design.xlsx", "--json").json["infected"] == ["a3"]
    cli("export", "d.json", "--to", "out", code=2)


@pytest.mark.parametrize("blank", ["", "invalid", "Undetermined", "N/A"])
def test_a_blank_or_invalid_pool_is_unknown(cli, design, blank):
    cli("export", "d.json", "--to", "out", "--format", "results")
    fill_in("out/results.csv", [blank] * design["tests"])
    answer = cli("decode", "d.json", "out/results.csv", "--json", code=1).json
    assert not answer["explained"] and not answer["infected"] and len(answer["retest"]) == 9


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [("design,pool,result\nfsep-0123456789,1,pos\n", "another design"), ("pool,result\n0,pos\n", "PoolPy"),
     ("pool,result\n1,pos\n1,neg\n", "already in row 2"), ("pool,result\n1,31.5\n", "--ct-cutoff"),
     ("pool,result\n1,psoitive\n", "row 2: 'psoitive'"), ("pool,result\n1,+/-\n", "not a result")],
)  # fmt: skip
def test_bad_sheets_are_refused(cli, design, sheet, cause):
    Path("r.csv").write_text(sheet)
    assert cause in cli("decode", "d.json", "r.csv", code=2).err
