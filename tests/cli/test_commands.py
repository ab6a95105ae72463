import subprocess
import sys
from pathlib import Path

import pytest

import fsep
from support import INSTANCES, dump, fill_in, read_csv, shared


@pytest.mark.parametrize("limit", [[], ["--max-pool", 32]])
@pytest.mark.parametrize("source", ["ours", "sashts"])
def test_roster_to_household(cli, source, limit):
    roster = shared("data/sashts_roster.csv") if source == "sashts" else Path("roster.csv")
    if source == "ours":
        roster.write_text("id,site,home\n" + "".join(f"p{i},s{i // 60},h{i // 4}\n" for i in range(120)))
    rows = read_csv(roster)[1:]
    household = [row[0] for row in rows if row[2] == rows[50][2]]
    pools = cli("design", roster, "-o", "d.json", "--json", *limit).json["pools"]
    assert len(pools) < 30 and (not limit or max(map(len, pools)) <= 32)
    cli("export", "d.json", "--to", "out")
    hit = {row[6] for row in read_csv("out/worklist.csv")[1:] if row[5] in household}
    fill_in("out/results.csv", ["pos" if str(t) in hit else "neg" for t in range(1, len(pools) + 1)])
    assert cli("decode", "d.json", "out/results.csv", "--json").json["infected"] == household


def test_unexplained_results_are_not_guessed_at(cli):
    pools = cli("design", dump("i.json", {"sets": [[], [1], [2]]}), "-o", "d.json", "--json", "--max-splits", 1).json[
        "pools"
    ]
    answer = cli("decode", "d.json", "--positive", "1,2", "--json", code=1).json
    assert sorted(pools) == [[1], [2]] and (answer["infected"], answer["explained"], answer["retest"]) == (
        [],
        False,
        [1, 2],
    )
    assert cli("decode", "d.json", "--positive", "none", "--json").json["explained"]
    for wrong in ("0", "3", "1,1", "x", ""):
        cli("decode", "d.json", "--positive", wrong, code=2)


def test_decoding_loads_nothing_heavy(tmp_path):
    fsep.design(INSTANCES / "paper-10.json").save(tmp_path / "d.json")
    code = "import sys, fsep.cli; fsep.cli.main(sys.argv[1:]); print({'numpy', 'numba', 'networkx'} & set(sys.modules))"
    output = subprocess.check_output([sys.executable, "-c", code, "decode", tmp_path / "d.json", "--positive", "none"])
    assert output.endswith(b"set()\n") and b"nobody" in output


def test_tradeoff_with_plot_mix_and_comparisons(cli):
    flags = "--plot", "t.png", "--target-errors", 0.29, "--compare", "--json"
    found = cli("tradeoff", INSTANCES / "paper-10.json", *flags).json
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")
    assert [part["share"] for part in found["mix"]] == pytest.approx([0.5, 0.5])
    assert found["comparisons"][0]["mean_tests"] == pytest.approx(10)
    assert {"level", "tests", "lower_bound", "expected_errors", "sampled"} <= set(found["points"][0])
