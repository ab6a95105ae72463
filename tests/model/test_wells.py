from difflib import get_close_matches

import pytest

import fsep
from fsep.model.wells import WELLS_KEY
from support import ROOT

SETS = {"people": ["ann", "bo", 3], "sets": [["ann"], ["bo"], [3]]}


def test_wells_survive_an_instance_file(tmp_path):
    fsep.save_instance(SETS | {"people_at": {"P": {"b07": "bo"}, "Q": {"B7": "3"}}}, tmp_path / "i.json")
    assert fsep.load_instance(tmp_path / "i.json").wells == {1: ("P", "B7"), 2: ("Q", "B7")}
    assert fsep.load_instance(SETS).to_dict() == SETS


def test_wells_survive_a_design_file():
    design = fsep.load_design(ROOT / "tests" / "fixtures" / "format-1-wells" / "plates.json")
    assert list(design.instance.wells.items())[::3] == [(0, ("Rack 1", "B7")), (3, ("Rack 2", "P24"))]


def test_the_key_is_one_that_releases_without_wells_refuse_as_a_misspelling():
    assert get_close_matches(WELLS_KEY, ["people"], cutoff=0.7)


@pytest.mark.parametrize(
    ("plates", "reason"),
    [
        ({"P": {"A1": "ann", "A01": "bo"}}, "A1 holds both 'ann' and 'bo'"),
        ({"P": {"A1": "ann"}, "Q": {"A2": "ann"}}, "is also in A1 of 'P'"),
        ({"P": {"Q1": "ann"}}, "not a well"),
        ({"P": {"A0": "ann"}}, "not a well"),
        ({"P": {"A1": "cy"}}, "unknown label"),
        ({"P\n": {"A1": "ann"}}, "not one line"),
        ({"A1": "ann"}, "maps each plate"),
    ],
)
def test_impossible_wells_are_refused(plates, reason):
    with pytest.raises(fsep.InputError, match=reason):
        fsep.load_instance(SETS | {"people_at": plates})
