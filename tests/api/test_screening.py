"""A screening design as a lab uses it: its file, its sheets and its commands."""

import json
from pathlib import Path

import pytest

import fsep
from batch_cases import by_hand, strangers
from support import dump, fill_in, read_csv, rejected, shared


@pytest.fixture
def saved(cli, screened, monkeypatch):
    monkeypatch.setattr("fsep.screening.trials.WORK", 3_000_000)
    screened.save("d.json")
    return json.loads(Path("d.json").read_text())


def test_from_the_pools_to_the_final_table(cli, saved):
    home = saved["instance"]["spread"][0]["clusters"][0]
    assert "Valid." in cli("check", "d.json").out
    cli("export", "d.json", "--to", "bench")
    assert "Do not clear people by eye" in Path("bench/report.html").read_text("utf-8")
    assert "<th>Tests a person</th>" in Path("bench/report.html").read_text("utf-8")
    fill_in("bench/results.csv", ["neg" if set(home).isdisjoint(pool) else "pos" for pool in saved["pools"]])
    first = cli("decode", "d.json", "bench/results.csv", "--json").json
    assert first["infected"] == [] and set(home) <= set(first["retest"]) and len(first["probabilities"]) == 120
    assert "Nobody is positive without a test of their own" in cli("decode", "d.json", "bench/results.csv").out

    cli("export", "d.json", "--to", "bench", "--results", "bench/results.csv")
    sources = {row[0]: row[2:4] for row in read_csv("bench/people.csv")}
    assert [(row[:2], int(row[5])) for row in read_csv("bench/retest_worklist.csv")[1:]] == [
        (sources[str(i)], i) for i in first["retest"]
    ]
    fill_in("bench/retests.csv", ["pos", "invalid", *["neg"] * 120])
    flags = "bench/results.csv", "--retests", "bench/retests.csv"
    second = cli("decode", "d.json", *flags, "--json").json
    assert (second["infected"], second["retest"], len(second["negative"])) == ([0], [1], 118)
    assert "Positive: 0\nStill to test: 1\n" in cli("decode", "d.json", *flags).out
    assert "filled in" in cli("export", "d.json", "--to", "bench", "--results", *flags, code=2).err

    cli("export", "d.json", "--to", "again", "--results", *flags)
    fill_in("again/retests.csv", ["pos"])
    cli("export", "d.json", "--to", "again", "--results", *flags, "--retests", "again/retests.csv")
    assert [row[1] for row in read_csv("again/calls.csv")[1:]] == ["positive"] * 2 + ["negative"] * 118


def test_individual_testing_has_sheets_too(cli):
    assert (
        "individual testing is recommended"
        in cli("design", "--people", 5, "--prevalence", 0.45, "-o", "d.json", "--time-limit", 0).out
    )
    assert cli("decode", "d.json", "--json").json["retest"] == [1, 2, 3, 4, 5]
    cli("export", "d.json", "--to", "bench")
    fill_in("bench/retests.csv", ["neg", "pos", "neg", "neg", "neg"])
    assert cli("decode", "d.json", "--retests", "bench/retests.csv", "--json").json["infected"] == [2]
    assert cli("check", "d.json").out.startswith("Valid.")


@pytest.mark.parametrize(
    ("sheet", "outcome"),
    [
        ("Sample ID;Result\n3;Detected\n4;Not detected\n5;\n", ([3], 4)),
        ("3,pos\n4,neg\n", ([3], 4)),
        ("person,result\n3,pos\n3,neg\n", "row 3: '3' is already in row 2"),
        ("person,result\n999,pos\n", "row 2: '999' is an unknown label"),
        ("person,result\n3,maybe\n", "row 2: 'maybe' is not a result"),
        ("design,person,result\nfsep-0,3,pos\n", "another design"),
        ("pool,result\n1,pos\n", "must name the columns 'person' and 'result'"),
    ],
)
def test_a_sheet_of_retests(cli, saved, sheet, outcome):
    Path("r.csv").write_text(sheet)
    flags = "--positive", "none", "--retests", "r.csv", "--also-tested", "all"
    run = cli("decode", "d.json", *flags, "--json", code=2 if isinstance(outcome, str) else 1)
    if isinstance(outcome, str):
        assert run.err.startswith("fsep: r.csv: ") and outcome in run.err
    else:
        assert run.json["infected"] == outcome[0] and outcome[1] in run.json["negative"]


def test_retests_as_ct_values_and_sheets_that_disagree(cli, saved):
    Path("a.csv").write_text("person,ct\n3,24.5\n4,Undetermined\n")
    Path("b.csv").write_text("person,ct\n3,39\n")
    flags = "d.json", "--positive", "none", "--ct-cutoff", 35, "--retests", "a.csv", "--also-tested", "3,4"
    assert cli("decode", *flags, "--json", code=1).json["infected"] == [3]
    assert "opposite result" in cli("decode", *flags, "--retests", "b.csv", code=2).err
    with pytest.raises(fsep.InputError, match="True, False"):
        fsep.decode("d.json", [], retests={3: "neg"})


def test_labels_stay_text_and_come_back(tmp_path):
    names = ["=1+1", "007", "7"]
    design = by_hand({"formations": [{"p": 1, "clusters": [[name] for name in names]}]}, [names], prevalence=0.2)
    fsep.export(design, tmp_path, diagnosis=fsep.decode(design, [1]))
    assert [row[1] for row in read_csv(tmp_path / "retests.csv")[1:]] == ["'=1+1", "007", "7"]
    assert fsep.decode(design, [1], retests=tmp_path / "retests.xlsx").retest == names
    fill_in(tmp_path / "retests.csv", ["pos", "pos", "neg"])
    assert fsep.decode(design, [1], retests=tmp_path / "retests.csv").infected == ["=1+1", "007"]
    with pytest.raises(fsep.InputError, match="not of this design"):
        fsep.export(by_hand(strangers(3), [], prevalence=0.1), tmp_path, diagnosis=fsep.decode(design, [1]))


def test_other_designs_refuse_a_true_prevalence(cli, design):
    assert "--prevalence" in cli("simulate", "d.json", "--prevalence", 0.1, code=2).err


def scaled(figures, name, factor):
    figures[name] *= factor
    figures["intervals"][name] = [end * factor for end in figures["intervals"][name]]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda d: scaled(d["quality"], "tests_per_person", 0.85), "tests per person of the design"),
        (lambda d: scaled(d["quality"]["comparisons"]["dorfman"], "tests_per_person", 1.2), "of dorfman"),
        (lambda d: (d["retest_rule"].update(threshold=0.7), d["quality"].pop("follows_positives")), "of cases missed"),
        (lambda d: d["retest_rule"].update(threshold=1e-4), "tests per person of the design"),
        (lambda d: d.update(retest_rule={"negatives": 0}), "missed with probability"),
        (lambda d: d["options"].update(prevalence=0.05), "new batches"),
        (lambda d: d["options"].update(miss=0.01), "own estimate"),
        (lambda d: d.update(status="optimal"), "status"),
        (lambda d: d.update(lower_bound=d["tests"], certificate={"rule": "count"}), "another question"),
    ],
)
def test_forgeries_are_rejected(saved, change, reason):
    change(saved)
    rejected(dump("d.json", saved), reason)


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d.pop("retest_rule"),
        lambda d: d.update(retest_rule={"threshold": float("nan")}),
        lambda d: d.update(retest_rule={"negatives": True}),
        lambda d: d.update(quality=None),
        lambda d: d.update(format="fsep-bound/1"),
        lambda d: d["quality"].update(tests_per_person=None),
        lambda d: d["quality"].update(sensitivity=2),
        lambda d: d["quality"].update(trials=10**400),
        lambda d: d["quality"].update(calibration={}),
        lambda d: d["quality"]["comparisons"].update(dorfman=[]),
        lambda d: d["options"].update(sensitivity=[[1]]),
        lambda d: d["options"].update(prevalence=-(10**400)),
        lambda d: d["options"].pop("prevalence"),
    ],
)
def test_a_damaged_file_is_not_used(cli, saved, change):
    change(saved)
    assert cli("decode", dump("d.json", saved), "--positive", 1, code=2).err.startswith("fsep: d.json: ")


def test_hypers_matrix_stands_beside_ours(cli, in_process):
    cli("design", "--people", 96, "--prevalence", 0.02, "--time-limit", 1, "-o", "d.json")
    flags = "d.json", "--matrix", shared("peers/hyper_Design.n-96_m-16_q-2.npy"), "--trials", 4000
    figures = cli("simulate", *flags, "--json").json
    assert figures["comparisons"]["matrix"]["pools"] == 16 and "The matrix" in cli("simulate", *flags).out
    assert figures["tests_per_person"] < figures["comparisons"]["matrix"]["tests_per_person"]


def test_tests_a_person_against_prevalence(cli, in_process):
    flags = "tradeoff", "--people", 60, "--time-limit", 0.5, "--prevalence"
    points = cli(*flags, 0.2, "--plot", "curve.svg", "--json").json["points"]
    assert [point["prevalence"] for point in points] == [0.05, 0.1, 0.2, 0.4] and Path("curve.svg").stat().st_size
    tests = [point["tests_per_person"] for point in points]
    assert tests == sorted(tests) and tests[-1] == 1 and all(p["entropy_floor"] < p["tests_per_person"] for p in points)
    assert "entropy floor" in cli(*flags, "0.01,0.02").out and "write 0.05" in cli(*flags, "0.01,5", code=2).err
    assert isinstance(fsep.tradeoff(strangers(5), prevalence=[0.1, 0.2], time_limit=0), fsep.Curve)
