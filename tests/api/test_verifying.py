import json
from pathlib import Path

import pytest

import fsep
from support import dense_graph

THREE = {"sets": [[], ["a"], ["b"], ["c"]]}


def test_a_collision_is_named():
    found = fsep.verify(THREE, [[1, 1, 0], [0, 0, 1]])
    assert not found and found.collision == [["a"], ["b"]] and "same results" in found.reason
    assert (found.tests, found.fsep_tests, found.lower_bound) == (2, 2, 2)


def test_a_broken_limit_has_a_reason_and_no_collision():
    found = fsep.verify(THREE, [[1, 1, 0], [0, 1, 1]], max_splits=1, time_limit=0)
    assert not found and found.collision is None and "--max-splits" in found.reason and found.fsep_tests is None


def test_arrays_and_files_either_way_round(tmp_path):
    assert fsep.verify(THREE, [[1, 0], [1, 1], [0, 1]], rows="people", time_limit=0).tests == 2
    Path(tmp_path, "m.csv").write_text("person,x,y\nc,0,1\nb,1,1\na,1,0\n")
    assert fsep.verify(THREE, tmp_path / "m.csv", time_limit=0)
    with pytest.raises(fsep.InputError, match="pools or people"):
        fsep.verify(THREE, [[1, 0, 1]], rows="columns")


def test_what_cannot_be_decided_is_not_answered():
    private = [[int(i == t) for i in range(20)] for t in range(20)]
    assert not fsep.is_separable(dense_graph([20]), private[1:])
    with pytest.raises(fsep.FsepError, match="unknown"):
        fsep.is_separable(dense_graph([20]), private * 3, errors=1)


def test_a_comparison_that_ran_out_of_time_says_so(cli, stalled):
    people = range(14)
    fsep.save_instance({"sets": [[a, b] for a in people for b in people]}, "pairs.json")
    Path("alone.json").write_text(json.dumps([[person] for person in people]))
    command = "verify", "pairs.json", "alone.json", "--time-limit", 0.01
    words = cli(*command).out
    assert "Time ran out" in words and "against that design" not in words
    assert json.loads(cli(*command, "--json").out)["timed_out"] is True
    assert not fsep.verify(THREE, [[1, 1, 0], [0, 1, 1]]).timed_out
