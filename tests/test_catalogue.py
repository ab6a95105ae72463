"""Every entry of the catalogue is what it says, and nothing that designs can read it."""

import importlib.util
from functools import reduce
from operator import or_

import pytest

import brute
import fsep
from support import ROOT

spec = importlib.util.spec_from_file_location("catalogue", ROOT / "tools" / "catalogue.py")
catalogue = importlib.util.module_from_spec(spec)
spec.loader.exec_module(catalogue)
ENTRIES = catalogue.entries()


@pytest.mark.parametrize("name", ENTRIES)
def test_an_entry_holds(name):
    entry = ENTRIES[name]
    design = catalogue.design_of(entry)
    verdict = fsep.check(design, workers=1)
    assert verdict.valid and (verdict.tests, len(design.people)) == (entry["tests"], entry["people"])
    assert verdict.optimal == (entry["claim"] == "optimal") and entry["found_by"]
    if entry["claim"] in ("best we know of", "equals the best published") and entry["published"]:
        assert (entry["people"] > entry["published"]["people"]) == (entry["claim"] == "best we know of")
        assert entry["people"] >= entry["published"]["people"] and entry["published"]["source"]


@pytest.mark.parametrize("name", [name for name, entry in ENTRIES.items() if "subsets" in entry["instance"]])
def test_a_record_holds_by_plain_arithmetic(name):
    entry = ENTRIES[name]
    pools = [int(pool, 16) for pool in entry["pools"]]
    columns = {i + 1: sum((pool >> i & 1) << t for t, pool in enumerate(pools)) for i in range(entry["people"])}
    sets = catalogue.instance_of(entry)["sets"]
    assert len({reduce(or_, map(columns.get, members), 0) for members in sets}) == len(sets)


def test_a_changed_entry_fails():
    entry = ENTRIES["exactly-2-of-9"]
    for change in ({"pools": entry["pools"][1:]}, {"pools": [*entry["pools"], "1"], "lower_bound": 8}):
        assert not fsep.check(catalogue.design_of(entry | change))
    assert brute.separates(catalogue.instance_of(entry)["sets"], catalogue.design_of(entry).pools)


def test_no_source_file_reads_the_catalogue():
    sources = [*(ROOT / "fsep").rglob("*.py"), *(ROOT / "solvers" / "fsep_solvers").rglob("*.py")]
    assert len(sources) > 100 and [path for path in sources if "catalogue" in path.read_text(encoding="utf-8")] == []
