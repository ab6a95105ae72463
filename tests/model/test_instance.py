import pickle
from copy import copy
from dataclasses import fields

import pytest

import fsep
from fsep.model.question import Question
from support import example


def test_tree_detection():
    assert fsep.load_instance(example("paper-10")).is_tree
    assert not fsep.load_instance(example("crossing")).is_tree


KINDS = {
    "sets": {"sets": [[], [1], [2, 3]]},
    "formations": {"formations": [{"p": 1, "clusters": [[1], [2, 3]]}]},
    "edges": {"people": [1, 2, 3], "edges": [[2, 3, 1]]},
    "spread": {"spread": [{"p": 1, "clusters": [[1], [2, 3]]}]},
}


@pytest.mark.parametrize("kind", KINDS)
def test_four_ways_to_say_one_thing_agree_and_survive_a_copy(kind):
    loaded = fsep.load_instance(KINDS[kind])
    built = fsep.Instance(**{each.name: getattr(loaded, each.name) for each in fields(loaded)})
    for instance in (loaded, built, copy(loaded), pickle.loads(pickle.dumps(loaded))):
        assert isinstance(instance, fsep.Instance) and repr(instance) == f"<Instance of 3 people, given by {kind}>"
        assert instance.candidate_sets(Question()) == [(), (0,), (1, 2)] and instance.largest_outbreak == 2
        assert fsep.load_instance(instance.to_dict()).to_dict() == loaded.to_dict()


def test_a_thousand_introductions_need_no_recursion():
    pairs = [[k, k + 1] for k in range(0, 3000, 2)]
    instance = fsep.load_instance({"spread": [{"p": 0.5, "clusters": pairs}]})
    assert instance.possible(tuple(range(3000)), 1500) and not instance.possible(tuple(range(3000)), 1499)
    crossed = [[0], *([k, k + 1] for k in range(1, 2999, 2)), [2999]]
    chain = fsep.load_instance({"spread": [{"p": 0.5, "clusters": clusters} for clusters in (pairs, crossed)]})
    assert chain.possible(tuple(range(3000)), 2000)
