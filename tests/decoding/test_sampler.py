import random
from collections import Counter

import pytest
from numpy.random import default_rng

import brute
import fsep
from fsep.decoding.sampler import Outbreaks, Sampler
from fsep.decoding.simulation import portions, simulate


def shares(data, count=8000, scale=1, **options):
    instance = fsep.load_instance(data)
    drawn = Sampler(instance, scale).outbreaks(count, default_rng(0), **options)
    assert all(list(members) == sorted(set(members)) for members in drawn)
    return {frozenset(instance.labels(members)): times / len(drawn) for members, times in Counter(drawn).items()}


@pytest.mark.parametrize("seed", range(12))
def test_outbreaks_follow_brute_force(seed):
    data = brute.random_instance(random.Random(seed), ["edges", "formations"][seed % 2], 5)
    drawn, exact = shares(data), brute.outbreaks(data)
    assert all(exact[members] > 0 for members in drawn)
    assert all(drawn.get(members, 0) == pytest.approx(chance, abs=0.025) for members, chance in exact.items())


def test_another_rate_and_several_introductions():
    pair = frozenset("ab")
    assert shares({"edges": [["a", "b", 0.5]]}, scale=2)[pair] == pytest.approx(0.75, abs=0.02)
    assert shares({"edges": [["a", "b", 1]]}, scale=0.1) == {pair: 1}
    apart = {"formations": [{"p": 1, "clusters": [["a"], ["b"]]}]}
    assert shares(apart, introductions=2)[pair] == pytest.approx(0.25, abs=0.02)


def test_large_outbreaks_stop_at_so_many_members():
    sampler = Sampler(fsep.load_instance({"edges": [[i, i + 1, 1] for i in range(9)]}))
    assert [len(sampler.outbreaks(500, default_rng(0), members=most)) for most in (1, 3000, 10**6)] == [20, 300, 500]


def test_a_mean_is_exact_or_has_its_interval():
    assert Outbreaks({(0,): 0.25, (1,): 0.75}).mean([4, 0]) == {"mean": 1, "interval": None, "trials": None}
    assert Outbreaks.sampled([(0,), (1,)] * 50).mean([3, 1])["interval"] == pytest.approx([1.804, 2.196], abs=1e-3)


def test_the_simulator_stops_at_the_end_of_its_trials_its_time_or_its_doubt():
    assert [k for portion in portions(1234, 100) for k in portion] == list(range(1234))
    assert simulate(portions(1234, 100), len) == 1234 and simulate(portions(1234, 100), len, seconds=0) == 100
    assert simulate(portions(1234, 100), len, enough=lambda total: total > 100) == 121
