import itertools
import random
from collections import Counter

import pytest
from numpy.random import default_rng

import brute
import fsep
from fsep.decoding.sampler import Sampler

EXAMPLES = [brute.random_spread(random.Random(seed)) for seed in range(150)]


def labelled(instance, groups):
    return {frozenset(instance.labels(members)) for members in groups}


def test_outbreaks_and_their_probabilities_equal_brute_force():
    for data in EXAMPLES:
        instance = fsep.load_instance(data)
        found = {frozenset(instance.labels(members)): p for members, p in instance.outbreaks.items()}
        assert found == pytest.approx(brute.outbreaks(data))
        assert instance.spread.fewest_outbreaks() <= len(found)
        assert fsep.load_instance(instance.to_dict()).outbreaks == instance.outbreaks


@pytest.mark.parametrize("introductions", [1, 2, 3])
def test_the_sets_the_test_of_one_and_the_envelopes_agree(introductions):
    for data in EXAMPLES:
        instance, sets = fsep.load_instance(data), brute.family(data, True, introductions)
        spread, places = instance.spread, range(len(data["people"]))
        assert labelled(instance, spread.sets(introductions)) == sets
        subsets = (members for size in places for members in itertools.combinations(places, size + 1))
        assert labelled(instance, (s for s in subsets if spread.possible(s, introductions))) == sets
        largest = labelled(instance, (s for envelope in spread.envelopes(introductions) for s in envelope.sets()))
        assert largest <= sets
        assert all(any(s <= top and i not in top for top in largest) for s in sets for i in set(data["people"]) - s)


def test_two_columns_act_independently_and_nobody_infects_in_turn():
    home, room = {"p": 0.5, "clusters": [[1, 2], [3, 4]]}, {"p": 0.2, "clusters": [[1, 2, 3], [4]]}
    chances = fsep.load_instance({"spread": [home, room], "patient_zero": {1: 1}}).outbreaks
    assert chances == pytest.approx({(0,): 0.4 * 0.8, (0, 1): 0.6 * 0.8, (0, 2): 0.4 * 0.2, (0, 1, 2): 0.6 * 0.2})


def test_the_floor_is_exact_for_one_column():
    groups = [list(range(30)), list(range(30, 50)), [50]]
    spread = fsep.load_instance({"spread": [{"p": 0.1, "clusters": groups}]}).spread
    assert not spread.listable and spread.fewest_outbreaks() == 2**30 - 1 + 2**20 - 1 + 1


def test_draws_follow_the_probabilities():
    for data in EXAMPLES[:10]:
        instance = fsep.load_instance(data)
        drawn = Counter(Sampler(instance).outbreaks(4000, default_rng(0)))
        assert drawn.keys() <= instance.outbreaks.keys()
        assert all(drawn[members] / 4000 == pytest.approx(p, abs=0.035) for members, p in instance.outbreaks.items())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"spread": []}, '"spread" is empty'),
        ({"spread": [{"p": 60, "clusters": [[1, 2]]}]}, "grouping 1: the probability 60 is out of range"),
        ({"spread": [{"p": 0.5, "clusters": [[1, 2], [2]]}]}, "grouping 1: clusters 1 and 2 overlap"),
        ({"spread": [{"p": 0.5, "clusters": [[1]]}], "formations": []}, 'under "whole"'),
        ({"spread": [{"p": 0.5, "clusters": [[1]]}], "whole": [{"p": 0.5, "clusters": [[1]]}]}, "sum to 0.5"),
        ({"spread": [{"p": 0.5, "clusters": [range(5001)]}]}, "past the limit of 5,000"),
    ],
)
def test_bad_instances(data, message):
    with pytest.raises(fsep.InputError, match=message):
        fsep.load_instance(data)
