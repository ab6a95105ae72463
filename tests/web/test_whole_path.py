"""From a roster to the final table in real Chromium, against the commands that the page shows."""

import json
import shutil
from pathlib import Path

import pytest

import fsep
from support import ROOT, fill_in, read_csv

REAL_ROSTER = ROOT.parent / "shared" / "data" / "sashts_roster.csv"
AIMS = {
    "Screen a batch": {"prevalence": 2, "sensitivity": 95, "max_pool": 32, "time_limit": 4, "workers": 1},
    "Never miss a case": {"max_pool": 32, "time_limit": 0},
}


def same_files(downloaded, folder):
    """A workbook holds the time, and the report has estimates from as many trials as fit in a moment.

    The manifest has the checksums of both.
    """
    written = {path.name: path.read_bytes() for path in Path(folder).iterdir()}
    assert written.keys() == {name for name in downloaded if not name.endswith((".json", ".gz"))}
    differing = [name for name, data in written.items() if downloaded[name] != data]
    assert set(differing) <= {"design.xlsx", "retests.xlsx", "report.html", "fsep-export.txt"}


@pytest.fixture
def roster(user):
    """The 88 real households, where they lie beside the checkout; else made-up ones with the same columns."""
    if REAL_ROSTER.exists():
        return Path(shutil.copy(REAL_ROSTER, "."))
    rows = (f"P{k},site {k // 36},home {k // 4}\n" for k in range(72))
    Path("my roster.csv").write_text("id,site,hhid\n" + "".join(rows))
    return Path("my roster.csv")


@pytest.mark.parametrize("aim", AIMS)
def test_the_whole_path_gives_what_the_command_line_gives(user, cli, roster, aim):
    user.upload("upload", roster)
    user.tab.get_by_role("group", name="site").get_by_label("not a group").check()
    user.tab.get_by_role("group", name="hhid").get_by_label("infected in part").check()
    user.tab.get_by_role("group", name="hhid").get_by_label("chance").fill("50")
    user.press("Use these groups")
    assert user.command("people") == ["info", roster.name, "--groups", "hhid", "--spread", "hhid=0.5"]
    assert all(note in user.text("#people") for note in cli(*user.command("people"), "--json").json["notes"])

    user.find(aim, **AIMS[aim])
    saved = user.download("design", "Download the design")
    from_page = json.loads(saved.read_text())
    assert cli(*user.command("design")).out.splitlines()[0] == user.text("#design .headline")
    assert json.loads(saved.read_text()) == from_page
    design = fsep.load_design(saved)
    assert "Dorfman" in user.text(".costs") and f"A test each {len(design.people)}" in user.text(".costs")

    user.tab.select_option("[name=format]", "tecan")
    user.fill("set-up", volume=5)
    user.press("Update the plates")
    cli(*user.command("bench"))
    same_files(files := user.download_all("bench"), "pools")
    assert {"tecan.gwl", "report.html", "worklist.csv", saved.name} <= files.keys()
    user.tab.get_by_role("radio", name="Pool 2", exact=True).check()
    assert sorted(user.tab.locator("td.lit").all_inner_texts()) == sorted([*design.pools[1], "Pool 2"])

    # Another day.
    cases = {design.people[k] for k in (0, 1, 50)}
    fill_in("pools/results.csv", ["pos" if cases.intersection(pool) else "neg" for pool in design.pools])
    user.start_again()
    user.upload("reopen", saved)
    user.upload("pool-file", shutil.copy("pools/results.csv", "."))
    decoded = json.loads(cli(*user.command("results"), "--json", code=None).out)
    due = decoded["retest"] if design.retest_rule else decoded["not_cleared"]
    assert user.text("#retest-list").split(", ") == due and cases <= set(due)
    assert user.text("#calls .headline").startswith(f"Not final: {len(due)} still to test")
    cli(*user.command("retests"))
    same_files(user.download_all("retests"), "retests-1")

    user.tick("retest-ticks", cases)
    user.press("Get the final table")
    assert user.text("#calls .headline") == f"3 positive, {len(design.people) - 3} negative."
    table = user.download("calls", "Download the table")
    assert {person for person, call, *_ in read_csv(table) if call == "positive"} == cases
    user.download("retests", "ticked-1.csv")
    assert set(cli(*user.command("retests"), "--json").json["infected"]) == cases
    cli("export", *user.command("retests")[1:], "--to", "final")
    assert Path("final/calls.csv").read_bytes() == table.read_bytes()
